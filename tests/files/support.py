"""Runs the built programs in an empty folder."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

ENVIRONMENT = {**os.environ, "PATH": os.environ["GFC_PROGRAM_FOLDER"] + os.pathsep + os.environ["PATH"]}


def noise(height, width, channels, maximum=255):
    return np.random.default_rng(1).integers(0, maximum + 1, (height, width, channels))


def waves(height, width, channels=3, maximum=255):
    y, x, c = np.indices((height, width, channels))
    return np.rint((0.5 + (np.sin(0.3 * x + c) + np.cos(0.2 * y * (c + 1))) / 4.2) * maximum).astype(int)


def image_of(samples):
    return Image.fromarray(samples.astype(np.uint8).squeeze(2) if samples.shape[2] == 1 else samples.astype(np.uint8))


class CommandCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def shell(self, command):
        return subprocess.run(command, shell=True, cwd=self.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace")

    def must(self, command):
        outcome = self.shell(command)
        self.assertEqual(outcome.returncode, 0, f"{command}: {outcome.stderr}")
        return outcome

    def refuses(self, command, status, *phrases):
        before = sorted(self.folder.rglob("*"))
        outcome = self.shell(command)
        self.assertEqual(outcome.returncode, status, f"{command}: {outcome.stderr}")
        for phrase in phrases:
            self.assertIn(phrase, outcome.stderr)
        self.assertEqual(sorted(self.folder.rglob("*")), before)

    def refuses_file(self, name, *phrases):
        self.refuses(f"gfc encode {name} -o refused.gfc", 1, name, *phrases)

    def json_of(self, command):
        return json.loads(self.must(f"{command} --json").stdout)

    def write(self, name, data):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(data)

    def read(self, name):
        return (self.folder / name).read_bytes()

    def names_in(self, name):
        return sorted(os.listdir(self.folder / name))

    def tree(self, name):
        """The paths of all files below a folder."""
        root = self.folder / name
        return sorted(str(path.relative_to(root)) for path in root.rglob("*") if path.is_file())

    def save(self, name, samples, **options):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        image = Image.fromarray(samples) if samples.ndim == 2 else image_of(samples)
        image.save(self.folder / name, **options)

    def image(self, name):
        image = Image.open(self.folder / name)
        self.addCleanup(image.close)
        return image

    def samples(self, name):
        """As Pillow reads them."""
        return np.atleast_3d(np.asarray(self.image(name)))

    def pam(self, name):
        """The samples and their maximum."""
        header, data = self.read(name).split(b"ENDHDR\n", 1)
        fields = dict(line.split() for line in header.decode().splitlines()[1:])
        height, width, channels, maximum = (int(fields[key]) for key in ("HEIGHT", "WIDTH", "DEPTH", "MAXVAL"))
        return np.frombuffer(data, ">u2" if maximum > 255 else "u1").reshape(height, width, channels), maximum

    def round_trip(self, name, output, options=""):
        return self.must(f"gfc encode {name} -o a.gfc --lossless --effort 1 {options} && gfc decode a.gfc -o {output}")

    def assert_same(self, actual, expected):
        np.testing.assert_array_equal(actual, expected)

    def assert_holds(self, name, samples, maximum=255):
        self.round_trip(name, "out.pam")
        actual, actual_maximum = self.pam("out.pam")
        self.assertEqual((actual.shape, actual_maximum), (samples.shape, maximum))
        self.assert_same(actual, samples)
