"""What was released stays as it was, and libgfc reads from each head what the specification does."""
import hashlib
import json
import os
import subprocess
import unittest

import manifest
from manifest import FOLDER
from spec_decoder import extract

LISTS = ("SHA256SUMS", "manifest.jsonl")


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=FOLDER, capture_output=True, text=True)


class FrozenFolder(unittest.TestCase):
    def test_each_file_has_its_recorded_hash(self):
        recorded = [tuple(line.split()) for line in (FOLDER / "SHA256SUMS").read_text().splitlines()]
        found = [(hashlib.sha256(path.read_bytes()).hexdigest(), str(path.relative_to(FOLDER)))
                 for path in FOLDER.rglob("*") if path.is_file() and path.name not in LISTS]
        self.assertCountEqual(found, recorded)

    def test_the_manifest_lists_each_stream_once(self):
        self.assertCountEqual([entry.stream for entry in manifest.load()], os.listdir(FOLDER / "streams"))

    def test_the_lists_have_only_grown(self):
        commits = git("log", "--format=%H", "--", "SHA256SUMS").stdout.split()
        if not commits:
            self.skipTest("there is no history")
        for commit in commits:
            for name in LISTS:
                self.assertTrue((FOLDER / name).read_text().startswith(git("show", f"{commit}:./{name}").stdout),
                                f"{name} has lost or changed a line of commit {commit}")

    def test_the_library_exports_all_that_it_did(self):
        exported = subprocess.check_output(["nm", "--dynamic", "--defined-only", "--just-symbols",
                                            os.environ["GFC_LIBRARY"]], text=True).split()
        self.assertEqual(set((FOLDER / "symbols.txt").read_text().split()) - set(exported), set())


class Heads(unittest.TestCase):
    def test_gfc_info_agrees_with_the_specification(self):
        spec = extract.load()
        for entry in (entry for entry in manifest.load() if entry.level and not entry.error):
            path = FOLDER / "streams" / entry.stream
            text = subprocess.check_output([os.environ["GFC_PROGRAM"], "info", "--json", path])
            file = spec.Fields(path.read_bytes())
            for frame in json.loads(text)["frames"]:
                head = spec.read_head(file)
                spec.read_segments(file, head.index)
                demand = spec.demand_of(head)
                expected = {"profile": spec.profile_of(head), "level": spec.level_of(demand), "memory": demand.memory,
                            "work": demand.work, "primaries": head.colour.primaries, "transfer": head.colour.transfer,
                            "matrix": head.colour.matrix, "timing": head.timing and vars(head.timing),
                            "metadata": {tag: len(payload) for tag, payload in head.metadata.items()}}
                self.assertEqual({key: frame.get(key) for key in expected}, expected, entry.stream)
            self.assertTrue(file.at_end(), entry.stream)
