"""What was released stays as it was, and libgfc reads from each head what the specification does."""
import hashlib
import json
import os
import subprocess
import unittest

import manifest
from spec_decoder import extract

FOLDER = manifest.HERE / "format-1"
LISTS = ("SHA256SUMS", "manifest.jsonl")


def git(folder, *arguments):
    return subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True).stdout


class ReleasedFolders(unittest.TestCase):
    def test_each_file_has_its_recorded_hash(self):
        self.assertIn(FOLDER, manifest.RELEASED)
        for folder in manifest.RELEASED:
            recorded = [tuple(line.split()) for line in (folder / "SHA256SUMS").read_text().splitlines()]
            found = [(hashlib.sha256(path.read_bytes()).hexdigest(), str(path.relative_to(folder)))
                     for path in folder.rglob("*") if path.is_file() and path.name not in LISTS]
            self.assertCountEqual(found, recorded)

    def test_the_lists_keep_every_line_of_their_history(self):
        versions = [(folder, commit) for folder in manifest.RELEASED
                    for commit in git(folder, "log", "--format=%H", "--", "SHA256SUMS").split()]
        if not versions:
            self.skipTest("there is no history")
        for folder, commit in versions:
            for name in LISTS:
                self.assertTrue((folder / name).read_text().startswith(git(folder, "show", f"{commit}:./{name}")),
                                f"{folder.name}/{name} has lost or changed a line of commit {commit}")

    def test_the_library_exports_all_that_it_did(self):
        exported = subprocess.check_output(["nm", "--dynamic", "--defined-only", "--just-symbols",
                                            os.environ["GFC_LIBRARY"]], text=True).split()
        self.assertEqual(set((FOLDER / "symbols.txt").read_text().split()) - set(exported), set())


class Manifests(unittest.TestCase):
    def test_each_stream_is_listed_once_and_has_its_own_name(self):
        paths = [path for _, path in manifest.streams()]
        self.assertCountEqual(paths, [path for folder in manifest.FOLDERS for path in folder.glob("streams/*")])
        self.assertEqual(len({path.name for path in paths}), len(paths))


class Heads(unittest.TestCase):
    def test_gfc_info_agrees_with_the_specification(self):
        spec = extract.load()
        for entry, path in manifest.streams():
            if entry.error or not entry.level:
                continue
            text = subprocess.check_output([os.environ["GFC_PROGRAM"], "info", "--json", path])
            file = spec.Fields(path.read_bytes())
            frames = iter(json.loads(text)["frames"])
            for frame in frames:
                head = spec.read_head(file)
                spec.read_segments(file, head.index)
                grid = head.header.grid
                last_frame = (head.cut.last_place // (grid.slabs * grid.rows * grid.columns) if head.cut else
                              head.header.timeline.frames - 1)
                later = [next(frames) for _ in range(last_frame)]
                self.assertEqual(frame["offset"] + sum(each["bytes"] for each in [frame, *later]), file.offset)
                demand = spec.demand_of(head)
                expected = {"profile": spec.profile_of(head), "level": spec.level_of(demand), "memory": demand.memory,
                            "work": demand.work, "primaries": head.colour.primaries, "transfer": head.colour.transfer,
                            "matrix": head.colour.matrix, "timing": head.timing and vars(head.timing),
                            "metadata": {tag: len(payload) for tag, payload in head.metadata.items()}}
                self.assertEqual({key: frame.get(key) for key in expected}, expected, entry.stream)
            self.assertTrue(file.at_end(), entry.stream)
