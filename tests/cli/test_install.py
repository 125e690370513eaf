"""The installed tree and the Debian package, used from outside the checkout."""
import os
import re
import subprocess
from pathlib import Path

from support.command import PERCEPT, ROOT, CommandTest, full_size

BUILD = Path(PERCEPT).parent


@full_size
class Installed(CommandTest):
    def shell(self, script, **variables):
        done = subprocess.run(
            ["bash", "-ec", script],
            cwd=self.dir,
            capture_output=True,
            text=True,
            env=dict(os.environ, BUILD=str(BUILD), **variables),
        )
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def install(self):
        self.shell('cmake --install "$BUILD" --prefix "$PWD/prefix"')
        return self.dir / "prefix"

    def test_the_manuals_example_builds_with_pkg_config_and_with_cmake(self):
        self.install()
        manual = (ROOT / "docs/library.md").read_text()
        for language, name in (("c", "example.c"), ("cmake", "CMakeLists.txt")):
            (self.dir / name).write_text(re.search(f"```{language}\n(.*?)```", manual, re.S)[1])
        shown = self.shell(
            """
            export PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name percept.pc)")
            cc -std=c11 -Wall -Wextra -Werror example.c $(pkg-config --cflags --libs percept) -o example
            LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.. ./example
            cmake -S . -B consumer -DCMAKE_PREFIX_PATH="$PWD/prefix" >/dev/null && cmake --build consumer >/dev/null
            consumer/example"""
        )
        self.assertEqual(shown, 2 * re.search("```text\n(.*?)```", manual, re.S)[1])
        self.assertTrue((self.dir / "example-run/report.html").exists())

    def test_the_library_exports_what_its_headers_declare_and_no_more(self):
        prefix = self.install()
        headers = "".join(path.read_text() for path in prefix.rglob("*.h"))
        exported = self.shell("nm -D --defined-only --format=just-symbols $(find prefix -name libpercept.so)").split()
        self.assertEqual(set(exported), set(re.findall(r"\b(percept_\w+)\(", headers)))
        self.assertNotIn("pc_", headers)

    def test_the_man_page_and_completion_work(self):
        self.install()
        page = self.shell("groff -man -ww -Tutf8 -P-cbou prefix/share/man/man1/percept.1")
        self.assertNotIn("warning", page.split("NAME")[0])
        self.assertIn("percept stimuli sweeps", page)
        for words, expected in (
            ("ru", "run"),
            ("run dou", "double-training"),
            ("run x --res", "--resume"),
            ("stimuli sh", "shapes"),
            ("run x --engine p", "pixels"),
            ("model answer --net", "--network"),
        ):
            self.assertEqual(
                expected,
                self.shell(
                    f'''
                source prefix/share/bash-completion/completions/percept
                COMP_WORDS=(prefix/bin/percept {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
                set +e; _percept; echo -n "${{COMPREPLY[*]}}"'''
                ),
            )

    def test_the_package_runs_an_experiment(self):
        shown = self.shell(
            """
            cpack --config "$BUILD/CPackConfig.cmake" -B package >/dev/null
            dpkg-deb --field package/percept_*.deb Depends
            dpkg-deb --extract package/percept_*.deb root
            root/usr/bin/percept run specificity --observers 2 --out run"""
        )
        for words in ("libfftw3", "libcairo2", "fonts-dejavu-core", "Report: run/report.html"):
            self.assertIn(words, shown)
