"""What the tests of the Python package share. CMake names the build in the environment."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

SOURCE = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ["GFC_PROGRAM_FOLDER"])


def light_field(rows=3, columns=4, height=24, width=32, channels=3, seed=0):
    """A textured plane that moves by a pixel from view to view, with some noise."""
    random = np.random.default_rng(seed)
    u, v, y, x, c = np.ogrid[:rows, :columns, :height, :width, :channels]
    waves = np.sin((x + v) / 3 + c + seed) * np.cos((y + u) / 4 - c) * 100 + 128
    return (waves + random.integers(-4, 5, waves.shape)).astype(np.uint8)


def as_type(samples, dtype):
    """Bytes spread over the range of another type."""
    dtype = np.dtype(dtype)
    if dtype.kind in "bf":
        return samples > 128 if dtype.kind == "b" else ((samples - 100.0) / 7).astype(dtype)
    limits = np.iinfo(dtype)
    return (samples.astype(np.int64) * ((limits.max - limits.min) // 255) + limits.min).astype(dtype)


class Case(unittest.TestCase):
    """Runs in an empty folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def assertSame(self, found, expected):
        self.assertEqual((found.shape, found.dtype), (expected.shape, expected.dtype))
        np.testing.assert_array_equal(found, expected)

    def run_program(self, *arguments, status=0):
        outcome = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, stdin=subprocess.DEVNULL)
        self.assertEqual(outcome.returncode, status, outcome.stdout + outcome.stderr)
        return outcome.stdout + outcome.stderr

    def command(self, line):
        return self.run_program(PROGRAMS / "gfc", *line.split())

    def module(self, line, status=0):
        return self.run_program(sys.executable, "-B", "-m", "gfc", *line.split(), status=status)
