"""Runs the examples of the manual, on data sets like those that they name."""

import os
import pickle
import re
import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io

import gfc
from support import SOURCE, Case, as_type, light_field

FIELD = light_field(5, 5)


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (SOURCE / page).read_text(), re.S)


class Manual(Case):
    def run_commands(self, page):
        for line in "".join(examples(page, "sh")).splitlines():
            if line.startswith("python -m gfc "):
                self.module(line.removeprefix("python -m gfc "))

    def run_script(self, page, ending=""):
        Path("script.py").write_text("".join(examples(page, "python")) + ending)
        self.run_program(sys.executable, "-B", "script.py")

    def test_the_python_page(self):
        # As a data loader does: the data set goes to other processes.
        self.run_script("docs/python.md", "import multiprocessing, pickle\n"
                        "with multiprocessing.get_context('fork').Pool(2) as pool, open('out', 'wb') as file:\n"
                        "    pickle.dump((array, patch, pool.map(patches.__getitem__, range(4)), patches[3]), file)\n")
        array, patch, loaded, last = pickle.loads(Path("out").read_bytes())
        self.assertSame(patch, array[:, :, 10:74, 20:84])
        self.assertSame(loaded[3], last)
        self.assertEqual(len({each.tobytes() for each in loaded}), 4)

    def test_its_conversions(self):
        scipy.io.savemat("Bikes.mat", {"LF": FIELD / 255})
        views = (FIELD[..., 0] / 255).astype(np.float32)
        with h5py.File("000001.h5", "w") as file:
            file["Hr_SAI_y"] = np.block([list(row) for row in views]).T
        self.run_commands("docs/python.md")
        self.assertSame(gfc.read("bikes.gfc"), as_type(FIELD, "uint16"))
        self.assertSame(gfc.read("sample.gfc"), views)

    def test_the_page_on_collections(self):
        os.makedirs("datasets/EPFL")
        for name in ("Bikes", "Books"):
            scipy.io.savemat(f"datasets/EPFL/{name}.mat", {"LF": FIELD / 255})
        self.run_commands("docs/collections.md")
        self.assertSame(gfc.read("converted/EPFL/Bikes.gfc"), FIELD)
        self.assertEqual(len(Path("verified.jsonl").read_text().splitlines()), 2)
        self.run_script("docs/collections.md", "        brightness.dump('out')\n")
        np.testing.assert_allclose(np.load("out", allow_pickle=True), [FIELD[2, 2].mean()] * 2, atol=0.5)

    def test_the_readme(self):
        np.save("scene.npy", FIELD)
        self.run_script("README.md", "np.save('out', patch)\n")
        self.assertSame(np.load("out.npy"), FIELD[:, :, 10:74, 20:84])
