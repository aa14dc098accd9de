"""The runner, the coverage check and the writers use next/ beside the released folders."""
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import manifest

RELEASED_STREAM = "invalid-width.gfc"


class Drafts(unittest.TestCase):
    """Works on a copy of the scripts, with one released stream and an empty next/."""

    def setUp(self):
        root = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.here = root / "conformance"
        self.drafts = self.here / "next"
        self.released = self.here / "format-1"
        shutil.copytree(manifest.HERE, self.here, ignore=shutil.ignore_patterns("format-*", "next"))
        (root / "spec").symlink_to(manifest.HERE.parent / "spec")
        self.fill(self.released, RELEASED_STREAM)
        self.fill(self.drafts)

    def fill(self, folder, *names):
        (folder / "streams").mkdir(parents=True, exist_ok=True)
        chosen = [(entry, path) for entry, path in manifest.streams() if entry.stream in names]
        (folder / manifest.NAME).write_text("".join(entry.line() for entry, _ in chosen))
        for _, path in chosen:
            shutil.copy(path, folder / "streams")

    def run_script(self, script, *arguments):
        return subprocess.run([sys.executable, "-B", self.here / script, *arguments], capture_output=True, text=True,
                              env={"PYTHONPATH": str(self.here)})

    def run_streams(self, *options):
        return self.run_script("run.py", *options, "--", sys.executable, "-B", self.here / "spec_decoder.py", "{input}")

    def write(self, *options):
        outcome = self.run_script("writers/add_streams.py", *options)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        names = [entry.stream for entry in manifest.load(self.drafts)]
        self.assertCountEqual(names, [path.name for path in self.drafts.glob("streams/*")])
        return names

    def test_the_runner_reads_both_folders(self):
        self.fill(self.drafts, "vq-one-pixel.gfc")
        self.assertIn("2 passed, 0 failed", self.run_streams().stdout)
        (self.drafts / "streams/vq-one-pixel.gfc").write_bytes(b"damaged")
        self.assertIn("1 passed, 1 failed", self.run_streams().stdout)
        self.assertIn("1 passed, 0 failed", self.run_streams("--folder", self.released).stdout)

    def test_a_draft_counts_towards_coverage(self):
        before = self.run_script("spec_coverage.py").stdout
        self.fill(self.drafts, "vq-one-pixel.gfc")
        after = self.run_script("spec_coverage.py").stdout
        self.assertIn("1 passed, 0 failed", before)
        self.assertIn("2 passed, 0 failed", after)
        self.assertLess(after.count("never run:"), before.count("never run:"))

    def test_the_writers_add_to_next_and_can_write_it_anew(self):
        self.fill(self.drafts, "vq-one-pixel.gfc")
        self.assertEqual(self.write("--seeds", "5", "6"), ["vq-one-pixel.gfc", "seed-5.gfc"])
        self.assertEqual(self.write("--seeds", "5", "6", "--anew"), ["seed-5.gfc"])
        self.assertEqual([entry.stream for entry in manifest.load(self.released)], [RELEASED_STREAM])

    def test_the_writers_leave_frozen_drafts_alone(self):
        self.write("--seeds", "5", "6")
        frozen = self.drafts.rename(self.here / "format-2")
        self.assertEqual(self.write("--seeds", "5", "6"), [])
        refused = self.run_script("writers/add_streams.py", "--seeds", "5", "6", "--anew", "--folder", frozen)
        self.assertIn("is released", refused.stderr)
        self.assertIn("2 passed, 0 failed", self.run_streams().stdout)
