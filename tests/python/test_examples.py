"""The Python examples, the notebook and the manual's page run."""
import re
import subprocess
import sys

from support.command import ROOT, CommandTest, full_size

EXAMPLES = ROOT / "examples" / "python"


@full_size
class Examples(CommandTest):
    def python(self, *words):
        done = subprocess.run([sys.executable, "-B", *map(str, words)], cwd=self.dir, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_the_numpy_observer(self):
        self.assertRegex(self.python(EXAMPLES / "numpy_observer.py"), r"Thresholds rise with the noise.* yes")

    def test_the_pytorch_network_is_scored(self):
        self.assertRegex(self.python(EXAMPLES / "torch_observer.py"), "tasks that it can do +2 of 2")

    def test_the_notebook_shows_its_figures(self):
        import nbclient
        import nbformat

        notebook = nbclient.execute(nbformat.read(EXAMPLES / "tour.ipynb", 4), cwd=self.dir)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        self.assertEqual(sum("image/png" in output.get("data", {}) for output in outputs), 3)
        self.assertEqual([output for output in outputs if output.get("name") == "stderr"], [])

    def test_the_manuals_page(self):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
        self.python("-c", "".join(block for block in blocks if "psychopy" not in block))
