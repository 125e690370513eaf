"""percept stimuli: what was asked for is measured back from the files, with other people's readers."""
import builtins
import keyword
import os
import resource
import wave

import numpy as np
from PIL import Image
from scipy import optimize, signal
from support.command import CommandTest, full_size, read_csv


def decode(code, row):
    if row["pixel_encoding"] == "srgb":
        return np.where(code <= 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4)
    return code ** float(row["pixel_gamma"])


def fit_gabor(image, start):
    """Least squares over background, contrast, frequency, angle, phase, sigma, x and y."""
    rows, columns = image.shape
    down, right = np.mgrid[:rows, :columns]

    def residuals(guess):
        background, contrast, frequency, angle, phase, sigma, x0, y0 = guess
        x, y = right - columns // 2 - x0, rows // 2 - down - y0
        across = x * np.cos(np.radians(angle)) + y * np.sin(np.radians(angle))
        wave = np.exp(-(x * x + y * y) / (2 * sigma**2)) * np.cos(2 * np.pi * frequency * across + np.radians(phase))
        return (background * (1 + contrast * wave) - image).ravel()

    return optimize.least_squares(residuals, start, x_scale="jac").x


class SetTest(CommandTest):
    def write(self, line):
        """Writes a set in a new folder, and gives its manifest with full paths."""
        folder = self.dir / f"set{len(os.listdir(self.dir))}"
        self.done = self.percept("stimuli", *line.split(), "--out", folder)
        return [{**row, "path": folder / row["file"]} for row in read_csv(folder / "manifest.csv")]

    def luminance(self, row):
        return decode(np.asarray(Image.open(row["path"]), float) / (2 ** int(row["bits"]) - 1), row)

    def values(self, row):
        black, white = float(row["black_value"]), float(row["white_value"])
        return black + (white - black) * self.luminance(row)


class Measured(SetTest):
    @full_size
    def test_a_gabor_measures_as_asked_in_every_encoding(self):
        asked = np.array([0.4, 0.35, 0.11, 30, 40, 9, 3.3, -2.1])
        allowed = [0.006, 0.002, 1e-4, 0.1, 1, 0.05, 0.025, 0.025]  # a degree of phase is 0.025 pixels
        for encoding in ("", "--bits 16", "--gamma 2.2", "--encoding srgb", "--encoding srgb --bits 16 --dither"):
            with self.subTest(encoding):
                (row,) = self.write("gabor --width 96 --height 80 --background 0.4 --contrast 0.35 --frequency 0.11 "
                                    "--angle 30 --phase 40 --sigma 9 --x 3.3 --y -2.1 " + encoding)
                measured = fit_gabor(self.luminance(row), asked * 1.05)
                np.testing.assert_array_less(abs(measured - asked), allowed)
                self.assertAlmostEqual(measured[0], float(row["background"]), delta=1e-4)

    @full_size
    def test_contrast_is_michelson_and_full_contrast_is_not_clipped(self):
        for row in self.write("gabor --angle 0 --sigma 100000 --frequency 0.05 --contrast 0.25,1"):
            image = self.luminance(row)
            self.assertAlmostEqual(np.ptp(image) / (image.max() + image.min()), float(row["contrast"]), delta=0.004)
            self.assertEqual(row["clipped"], "0")

    @full_size
    def test_offsets_down_to_a_tenth_of_a_pixel_survive(self):
        for depth, tolerance in (("8", 0.01), ("16", 0.0005)):
            for row in self.write(f"vernier --angle 0 --width 100 --sigma 8 --separation 50 --frequency 0.08 "
                                  f"--offset -0.1,0.1,7.5 --bits {depth}"):
                image, start = self.luminance(row), [0.5, 0.6, 0.08, 0, 22.5, 8, 0, 0]
                start[6] = float(row["offset"]) // 2
                lower = fit_gabor(image[50:], start)[6]
                start[6] *= -1
                self.assertAlmostEqual(lower - fit_gabor(image[:50], start)[6], float(row["offset"]), delta=tolerance)
                self.assertEqual(int(row["label"]), float(row["offset"]) > 0)

    @full_size
    def test_degrees_are_converted(self):
        per_degree = 1920 / 52 * 57 * np.pi / 180
        (row,) = self.write("gabor --screen-width 52 --screen-pixels 1920 --distance 57 --frequency 3 --angle 90 "
                            "--x 0.25 --bits 16")
        asked = np.array([3 / per_degree, 90, 0, 25, 0.25 * per_degree, 0])
        np.testing.assert_allclose(fit_gabor(self.luminance(row), [0.5, 0.5, *asked * 1.01])[2:], asked, atol=1e-3)
        self.assertEqual((row["unit"], row["frequency"], row["x_position"]), ("degrees", "3", "0.25"))
        self.assertAlmostEqual(float(row["sigma"]) * per_degree, 25, places=6)

    @full_size
    def test_noise_is_fresh_white_and_of_the_size_asked(self):
        clean, _, first, second = map(self.luminance, self.write("vernier --offset 8 --noise 0,0.05 --repeats 2"))
        first, second = first - clean, second - clean
        self.assertAlmostEqual(first.std(), 0.05, delta=0.0007)
        self.assertAlmostEqual(first.mean(), 0, delta=0.0007)
        for other in (second, np.roll(first, 1, 0), np.roll(first, 1, 1)):
            self.assertLess(abs(np.corrcoef(first.ravel(), other.ravel())[0, 1]), 0.015)

    def noises(self, options):
        rows = self.write(f"gabor --angle 0 --width 128 --contrast 0 --noise 0.25 --format npy --repeats 20 {options}")
        return np.array([np.load(row["path"]) - 1 for row in rows])

    def test_noise_elements_replacement_and_the_aperture(self):
        noise = self.noises("--noise-element 4 --aperture 100")
        rows, columns = np.ogrid[-64:64, -64:64]
        inside = rows**2 + columns**2 <= 50**2
        self.assertTrue((noise[:, ~inside] == 0).all() and (noise[:, inside] != 0).all())
        squares = noise[:, 32:96, 32:96].reshape(20, 16, 4, 16, 4)
        self.assertEqual(np.ptp(squares, axis=(2, 4)).max(), 0)
        self.assertAlmostEqual(squares.std(), 0.5, delta=0.015)
        noise = self.noises("--noise-kind replacing --signal-share 0.3")
        self.assertAlmostEqual((noise == 0).mean(), 0.3, delta=0.005)
        self.assertAlmostEqual(noise[noise != 0].std(), 0.5, delta=0.005)

    def test_filtered_noise_has_the_spectrum_of_its_formula(self):
        noise = self.noises("--noise-kind filtered --noise-angle 30 --noise-bandwidth 15")
        self.assertAlmostEqual(noise.std(), 0.5, delta=0.01)
        power = (np.abs(np.fft.fft2(noise)) ** 2).mean(0)[1:64, 1:]
        down, right = np.meshgrid(np.fft.fftfreq(128)[1:64], np.fft.fftfreq(128)[1:], indexing="ij")
        gain = 1 / (1 + (np.tan(np.arctan2(-down, right) - np.radians(30)) / np.tan(np.radians(15))) ** 2)
        ratio = power / gain**2
        self.assertAlmostEqual(np.median(ratio[gain > 0.7]) / np.median(ratio[(gain > 0.05) & (gain < 0.2)]), 1, 1)

    def test_the_manifest_gives_what_was_drawn_at_random(self):
        rows = self.write("gabor --angle 0 --width 64 --sigma 8 --format npy --repeats 40 --randomise phase,x=3")
        phases, xs = (np.array([float(row[name]) for row in rows]) for name in ("phase", "x_position"))
        self.assertTrue(np.ptp(phases) > 300 and 2 < np.abs(xs).max() <= 3)
        for row, phase, x in zip(rows, phases, xs):
            u = np.arange(-32, 32) - x
            expected = 1 + 0.6 * np.exp(-(u**2) / 128) * np.cos(2 * np.pi * 0.02 * u + np.radians(phase))
            np.testing.assert_allclose(np.load(row["path"])[32], expected, atol=1e-5)

    def test_the_model_s_noise_is_clipped_and_reported_or_fitted(self):
        line = "vernier --offset 40 --noise 0.6"
        exact = np.load(self.write(line + " --format npy")[0]["path"])
        self.assertEqual((exact.dtype, exact.shape), (np.float32, (400, 200)))
        self.assertAlmostEqual(exact[200:].std(), 1.2, delta=0.02)

        (row,) = self.write(line)
        white = float(row["white_value"])
        np.testing.assert_allclose(self.values(row), exact.clip(0, white), atol=0.004)
        share = np.mean((exact < 0) | (exact > white))
        self.assertAlmostEqual(float(row["clipped"]), share, delta=3e-5)
        self.assertIn(f"{100 * share:.3g} % of pixels were clipped", self.done.stderr)

        (row,) = self.write(line + " --fit --bits 16 --encoding srgb")
        self.assertLess(np.mean(abs(self.values(row) - exact) > 3e-4), 1e-4)
        self.assertIn("scaled by 0.1852", self.done.stdout)

    @full_size
    def test_dithering_keeps_a_pattern_below_one_step(self):
        line = "gabor --angle 0 --sigma 100000 --frequency 0.05 --contrast 0.003"
        self.assertEqual(np.ptp(self.luminance(self.write(line)[0])), 0)
        self.assertIn("8-bit steps", self.done.stderr)
        profile = self.values(self.write(line + " --dither")[0]).mean(0)
        self.assertAlmostEqual(2 * np.mean(profile * np.cos(0.1 * np.pi * np.arange(200))), 0.003, delta=1e-4)

    @full_size
    def test_shapes_are_the_study_s_by_default(self):
        rows = self.write("shapes --format npy")
        images = np.array([np.load(row["path"]) for row in rows], float)
        self.assertEqual(images.shape, (64, 28, 28, 3))
        self.assertAlmostEqual(images.sum(), 26781.2, delta=0.06)
        self.assertEqual((rows[27]["size_class"], rows[27]["shape"], rows[27]["colour"]), ("1", "bar", "yellow"))

    def test_shapes_have_the_size_colour_and_place_asked(self):
        rows = self.write("shapes --shape circle --colour #ff8000 --size 20 --resolution 64 --background 0 --x 5 "
                          "--jitter 4 --repeats 3")
        self.assertEqual(len({row["x_jitter"] for row in rows}), 3)
        for row in rows:
            image = self.luminance(row)
            np.testing.assert_allclose(image.sum((0, 1)), np.pi * 100 * np.array([1, 128 / 255, 0]), rtol=0.003)
            centre = [(axis * image[..., 0]).sum() / image[..., 0].sum() for axis in np.mgrid[:64, :64] - 31.5]
            np.testing.assert_allclose(centre, [-float(row["y_jitter"]), 5 + float(row["x_jitter"])], atol=0.02)

    def test_sweeps_match_scipy_s_chirps(self):
        rows = self.write("sweeps")
        self.assertEqual([round(float(row["start_hz"])) for row in rows], [13000, 11137, 9542, 8175, 7003, 6000])
        self.assertAlmostEqual(float(rows[5]["octaves_per_second"]), 5.577, places=3)
        for row in rows + self.write("sweeps --from-hz 300 --to-hz 900 --span 1 --glide logarithmic --bits 24"):
            with wave.open(str(row["path"])) as sound:
                self.assertEqual((sound.getframerate(), sound.getnframes()), (96000, 19200))
                raw = np.frombuffer(sound.readframes(19200), "u1").reshape(-1, int(row["bits"]) // 8)
            t = np.arange(19200) / 96000
            chirp = signal.chirp(t, float(row["start_hz"]), 0.2, float(row["end_hz"]), row["glide"], phi=-90)
            ramp = np.minimum(1, np.minimum(t, t[::-1]) / 0.002)
            np.testing.assert_allclose(raw[:, -2:].copy().view("<i2")[:, 0] / 32768, 0.5 * ramp * chirp, atol=1e-4)


class Sets(SetTest):
    def test_a_set_is_the_product_of_its_lists_with_a_manifest_fit_for_psychopy(self):
        rows = self.write("gabor --width 16,24 --angle 0,90 --tilt -2..2:4 --location 1,2 --repeats 3")
        self.assertEqual(len({(row["width"], row["condition"], row["label"], row["repeat"]) for row in rows}), 48)
        self.assertEqual(list(rows[0])[:4], ["file", "condition", "level", "label"])
        self.assertTrue(all(name.isidentifier() and not keyword.iskeyword(name) for name in rows[0]))
        for row in rows:
            self.assertNotIn("", row.values())
            with Image.open(row["path"]) as image:
                self.assertEqual(image.size, (int(row["width"]), 2 * int(row["width"])))
        with Image.open(rows[0]["path"].parent / "contact-sheet.png") as sheet:
            self.assertGreater(np.asarray(sheet).std(), 20)

    @full_size
    def test_bytes_depend_on_the_seed_and_not_on_threads_or_instruction_set(self):
        def files(name, *more, isa="avx512"):
            self.percept(*"stimuli vernier --width 20 --noise 0.1 --dither --repeats 30 --out".split(), name, *more,
                         env={**os.environ, "PERCEPT_ISA": isa})
            return {path.name: path.read_bytes() for path in (self.dir / name).iterdir()}

        first = files("a", "--threads", 1)
        self.assertTrue(first == files("b", "--threads", 2, isa="baseline"))
        self.assertNotEqual(first["vernier-00000.png"], files("c", "--seed", 2)["vernier-00000.png"])

    def test_aliasing_is_warned_of(self):
        self.write("gabor --angle 0 --pixels-per-degree 20 --frequency 9,11")
        self.assertIn("1 of the files have a frequency at or above the Nyquist limit of 10 cycles per degree",
                      self.done.stderr)
        self.write("sweeps --rate 22050")
        self.assertIn("4 of the files have a frequency at or above the Nyquist limit of 11025 Hz", self.done.stderr)

    def test_a_stimulus_cut_off_by_the_edge_is_warned_of(self):
        for line in ("gabor --angle 0 --pixels-per-degree 40 --sigma 0.5,3", "gabor --angle 0 --y 0,-120",
                     "vernier --offset 4 --angle 0,90 --width 200 --height 100",
                     "shapes --shape square --colour red --size 26 --angle 0,45"):
            self.write(line)
            self.assertRegex(self.done.stderr, "in 1 of the files .* cut off")
        for line in ("gabor", "vernier", "shapes", "gabor --angle 0 --sigma 1000 --window 100"):
            self.write(line)
            self.assertEqual(self.done.stderr, "")

    def test_a_stimulus_outside_the_image_is_called_so(self):
        for line in ("gabor --angle 0 --y 0,-300", "vernier --offset 4 --angle 0 --separation 50,400",
                     "shapes --shape square --colour red --size 10 --x 0,20"):
            self.write(line)
            self.assertRegex(self.done.stderr, "in 1 of the files .* wholly outside")
            self.assertNotIn("cut off", self.done.stderr)

    def test_lists_that_share_a_condition_and_deep_greys_are_warned_of(self):
        self.write("vernier --offset 4 --x -5,5 --frequency 0.02,0.04 --phase 0,90 --bits 16")
        self.assertRegex(self.done.stderr, "(?s)--x share each condition.*--frequency share.*PsychoPy shows 16-bit")
        self.assertNotIn("--phase", self.done.stderr)

    def test_a_vernier_in_degrees_is_centred(self):
        (row,) = self.write("vernier --pixels-per-degree 40 --offset 0 --angle 0 --phase 0 --sigma 0.3 --format npy")
        image = np.load(row["path"])
        self.assertEqual(image.shape, (200, 200))
        np.testing.assert_allclose(np.average(np.indices(image.shape), (1, 2), [(image - 1) ** 2] * 2), 100, atol=0.1)

    def test_conditions_for_builder_are_the_manifest_s_rows_under_other_names(self):
        for kind in "vernier", "gabor", "shapes", "sweeps":
            folder = self.write(kind)[0]["path"].parent
            header, *rows = (folder / "conditions.csv").read_text().splitlines()
            self.assertEqual(rows, (folder / "manifest.csv").read_text().splitlines()[1:])
            self.assertEqual(header.count(","), rows[0].count(","))
            self.assertFalse(set(header.split(",")) & {"level", "x", "y", "t", "window", "location", *dir(builtins)})
        (folder / "conditions.csv").write_text("mine")
        self.assertIn("left as it is", self.percept("stimuli", "sweeps", "--out", folder, "--force").stderr)
        self.assertEqual((folder / "conditions.csv").read_text(), "mine")

    def test_every_version_of_npy_is_read(self):
        image = np.random.default_rng(1).random((400, 200))
        for major in 1, 2, 3:
            with open(self.dir / f"v{major}.npy", "wb") as file:
                np.lib.format.write_array(file, image, version=(major, 0))
        self.percept("features", "v1.npy", "v2.npy", "v3.npy", "--out", "out")
        first, *others = [np.load(self.dir / "out" / row["file"]) for row in self.table("features", "out")]
        np.testing.assert_array_equal(others, [first, first])

    def test_bad_requests_are_refused_before_anything_is_written(self):
        for line, phrase in (("gabor --contrast 1.5", "from 0 to 1"), ("gabor --distance 57", "--screen-width"),
                             ("gabor --width 10.5", "whole number"), ("gabor --angle=", "at least one value"),
                             ("vernier --locations 2 --location 1..3", "--location is 3"),
                             ("vernier --format npy --gamma 2", "exact values"), ("shapes --colour gren", "'green'"),
                             ("gabor --x 1..5000 --y 1..5000", "the limit is"), ("sweeps --ramp 0.2", "do not fit")):
            self.refused(["stimuli", *line.split(), "--out", "bad"], phrase)
            self.assertFalse((self.dir / "bad").exists())

    def test_a_set_is_not_written_over_and_a_failed_one_has_no_manifest(self):
        line = ["stimuli", "vernier", "--noise", "0.1", "--offset", "4", "--out", "set"]
        self.percept(*line)
        self.refused(line, "--force")
        done = self.percept(*line, "--force", status=1,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
        self.assertIn("vernier-00000.png: cannot be written", done.stderr)
        self.assertFalse((self.dir / "set" / "manifest.csv").exists())
