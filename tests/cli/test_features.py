"""percept features, against the authors' maps and SciPy."""
import numpy as np
from PIL import Image
from scipy import signal
from support.command import CommandTest, read_csv


class Features(CommandTest):
    def save(self, name, codes):
        (self.dir / name).parent.mkdir(exist_ok=True)
        Image.fromarray(codes).save(self.dir / name)

    def test_written_verniers_give_the_authors_maps(self):
        reference = np.loadtxt(self.shared("reference/vernier-features.csv"), delimiter=",", skiprows=1)
        self.percept(*"stimuli vernier --out set --angle 45,135 --offset 40 --encoding srgb --bits 16".split())
        self.percept("features", "set/vernier-00001.png", "set/vernier-00000.png", "--out", "maps")
        for index, angle in enumerate((45, 135)):
            np.testing.assert_allclose(np.load(self.dir / f"maps/vernier-0000{index}.npy"),
                                       reference[reference[:, 0] == angle, 2:], atol=0.5)
        with Image.open(self.dir / "maps/vernier-00000.png") as picture:
            self.assertGreater(np.asarray(picture).std(), 20)

    def test_two_dimensional_maps_match_scipy_at_every_kind_of_edge(self):
        codes = np.random.default_rng(1).integers(0, 256, (37, 53), "u1")
        self.save("in/noise.png", codes)
        image = (codes - codes.mean()) / 255
        for edge, padding in (("mirror", "symmetric"), ("mean", "constant"), ("wrap", "wrap")):
            for output in ("response", "energy"):
                self.percept("features", "in/noise.png", "--out", output, "--force", "--output", output, "--edge", edge,
                             *"--frequency 0.04,0.45 --orientations 3 --phase 30 --no-pictures".split())
            responses, energies = (np.load(self.dir / output / "noise.npy") for output in ("response", "energy"))
            self.assertEqual((responses.shape, responses.dtype), ((2, 3, 37, 53), np.float32))
            for index in np.ndindex(2, 3):
                frequency, angle = (0.04, 0.45)[index[0]], np.pi * index[1] / 3
                sigma = 3 * np.sqrt(np.log(2) / 2) / (np.pi * frequency)
                reach = int(6 * sigma)
                down, right = np.mgrid[-reach:reach + 1, -reach:reach + 1]
                envelope = np.exp(-(right**2 + down**2) / (2 * sigma**2))
                wave = np.exp(2j * np.pi * (frequency * (right * np.cos(angle) - down * np.sin(angle)) + 30 / 360))
                kernel = 2 * envelope / envelope.sum() * wave
                expected = signal.fftconvolve(np.pad(image, reach, padding), kernel[::-1, ::-1], "valid")
                np.testing.assert_allclose(responses[index], expected.real, atol=3e-6)
                np.testing.assert_allclose(energies[index], abs(expected) ** 2, atol=3e-6 * abs(expected).max())

    def test_energy_finds_a_written_grating_s_angle_frequency_and_contrast(self):
        self.percept(*"stimuli gabor --out set --angle 22.5 --frequency 0.08 --sigma 100000 --contrast 0.5".split())
        self.percept("features", "set/gabor-00000.png", "--out", "maps", "--output", "energy")
        centre = np.load(self.dir / "maps/gabor-00000.npy")[:, :, 100, 100]
        self.assertEqual(np.unravel_index(centre.argmax(), centre.shape), (2, 1))
        self.assertAlmostEqual(centre.max(), 0.25, delta=0.002)

    def test_any_images_are_taken_and_like_names_are_kept_apart(self):
        self.save("cats/1.png", np.zeros((30, 20, 4), "u1"))
        self.save("dogs/1.png", np.zeros((125, 7), "u1"))
        self.percept("features", "cats/1.png", "dogs/1.png", "--out", "maps")
        shapes = {row["image"]: np.load(self.dir / "maps" / row["file"]).shape
                  for row in read_csv(self.dir / "maps/features.csv")}
        self.assertEqual(shapes, {"cats/1.png": (3, 18), "dogs/1.png": (12, 18)})

    def test_a_wildcard_leaves_out_the_contact_sheet(self):
        self.percept(*"stimuli gabor --out set --angle 0".split())
        self.percept("features", *(self.dir / "set").glob("*.png"), "--out", "maps")
        self.assertEqual([row["file"] for row in read_csv(self.dir / "maps/features.csv")], ["gabor-00000.npy"])

    def test_faults_are_named_and_inputs_are_never_written_over(self):
        self.save("in/a.png", np.zeros((30, 20), "u1"))
        line = ["features", "in/a.png", "--force", "--out"]
        self.refused([*line, "maps", "in/gone.png"], "in/gone.png: cannot be opened")
        self.refused([*line, "in"], "could be written over")
        self.refused([*line, "maps", "--edge", "wrap"], "--edge needs --output response or energy")
        self.refused([*line, "maps", "--frequency", "0.1,0.2"], "several frequencies")
        self.refused([*line, "maps", "--output", "energy", "--frequency", "0.0001"], "to 1024")
