"""Collections, here and on a local Dask cluster."""

import logging
import os
import signal
from pathlib import Path
from unittest import mock

import dask
import numpy as np
import scipy.io
from distributed import Client, LocalCluster

import gfc
from gfc import collection
from support import PROGRAMS, Case, light_field


def scene(index):
    return light_field(3, 3, 16, 20, seed=index)


def save_scenes(count):
    os.makedirs("scenes")
    for index in range(count):
        scipy.io.savemat(f"scenes/{index:03}.mat", {"LF": scene(index)})


def cut(path):
    Path(path).write_bytes(Path(path).read_bytes()[:-100])


def stamps(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in Path(folder).glob("*.gfc")}


def counts(summary):
    return len(summary.done), len(summary.skipped), len(summary.failed)


class OnACluster(Case):
    def start(self):
        self.enterContext(dask.config.set({"distributed.scheduler.allowed-failures": 1,
                                           "temporary-directory": os.getcwd()}))
        cluster = self.enterContext(LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                                                 dashboard_address=None, silence_logs=logging.CRITICAL))
        return self.enterContext(Client(cluster))

    def test_200_scenes_with_one_damaged_and_a_worker_that_is_killed(self):
        save_scenes(200)
        cut("scenes/077.mat")
        client, reported = self.start(), []
        workers = client.run(os.getpid)

        def report(result, count, total):
            reported.append((count, total))
            if count == 80:
                os.kill(min(workers.values()), signal.SIGKILL)

        summary = collection.convert("scenes", "out", client=client, report=report, lossless=True)
        self.assertNotEqual(client.run(os.getpid), workers)
        self.assertEqual((counts(summary), reported), ((199, 0, 1), [(count, 200) for count in range(1, 201)]))
        self.assertRegex(str(summary), "199 done.*1 failed\n.*scenes/077.mat: no valid .mat file")
        first = stamps("out")
        self.assertEqual(sorted(first), [f"{index:03}.gfc" for index in range(200) if index != 77])
        for name in first:
            self.assertSame(gfc.read(f"out/{name}"), scene(int(name[:3])))

        self.assertEqual(counts(collection.convert("scenes", "out", client=client, lossless=True)), (0, 199, 1))
        self.assertEqual(stamps("out"), first)

        patches = collection.open("out")[:70:3, :, :, 2:9, 4:8]
        self.assertSame(patches.compute(), np.stack([scene(index)[:, :, 2:9, 4:8] for index in range(0, 70, 3)]))
        cut("out/003.gfc")
        failed = collection.verify("out", client=client).failed
        self.assertEqual([result.source for result in failed], [Path("out/003.gfc")])
        said = self.module(f"verify out/002.gfc out/003.gfc --scheduler {client.scheduler.address}", 1)
        self.assertRegex(said, "1 done.*1 failed\n.*003.gfc: .*truncated")

    def test_a_scene_that_ends_its_workers_takes_no_other_with_it(self):
        def convert_or_die(source, target, options):
            return os._exit(1) if source.endswith("001.mat") else gfc.convert(source, target, **options)

        save_scenes(6)
        client = self.start()
        with mock.patch.object(collection, "_convert_scene", convert_or_die):
            summary = collection.convert("scenes", "out", client=client)
        self.assertEqual(counts(summary), (5, 0, 1))
        self.assertRegex(summary.failed[0].error, "001.mat: it ended every worker")

    def test_the_command_line(self):
        save_scenes(3)
        cut("scenes/001.mat")
        said = self.module("convert scenes -o out --lossless --workers 2", 1)
        self.assertRegex(said, r"(?s)2 done, 0 skipped as done before, 1 failed\n  \S*001.mat: no valid.*\[3/3\]")
        self.assertSame(gfc.read("out/002.gfc"), scene(2))


class Here(Case):
    def test_scenes_keep_their_paths_below_a_folder(self):
        os.makedirs("set/EPFL/test")
        scipy.io.savemat("set/EPFL/test/a.b.mat", {"LF": scene(0)})
        self.run_program(PROGRAMS / "render_sample", "--grid", "2x2", "--size", "24x16", "set/views.v2")
        Path("set/EPFL/test/a_Thumb.png").write_bytes(next(Path("set/views.v2").iterdir()).read_bytes())
        Path("set/EPFL/test/._a.b.mat").write_text("from a Mac")
        np.save("c.npy", scene(1))
        Path("list.txt").write_bytes(b"\xef\xbb\xbfset/\r\n\r\nc.npy\r\n")
        self.module("convert @list.txt -o out")
        self.assertCountEqual(map(str, Path("out").rglob("*.*")),
                              ["out/EPFL/test/a.b.gfc", "out/views.v2.gfc", "out/c.gfc"])
        self.assertIn("3 done", self.module("verify out"))

    def test_an_interrupted_run_is_taken_up(self):
        def interrupt(_result, count, _total):
            if count == 2:
                raise KeyboardInterrupt

        save_scenes(5)
        self.assertRaises(KeyboardInterrupt, collection.convert, "scenes", "out", report=interrupt)
        self.assertEqual(counts(collection.convert("scenes", "out")), (3, 2, 0))
        self.assertEqual(counts(collection.convert("scenes", "out", overwrite=True)), (5, 0, 0))
        self.assertRaises(KeyboardInterrupt, collection.verify, "out", journal="journal", report=interrupt)
        cut("out/000.gfc")
        self.assertEqual(counts(collection.verify("out", journal="journal")), (3, 1, 1))
        self.assertEqual(counts(collection.verify("out", journal="journal")), (0, 4, 1))
        self.assertRaisesRegex(ValueError, "not a journal", collection.verify, "out", journal="out/001.gfc")

    def test_what_no_scene_could_mend_is_refused_at_once(self):
        save_scenes(1)
        np.save("000.npy", scene(0))
        os.mkdir("empty")
        self.assertRaisesRegex(ValueError, "QP", collection.convert, "scenes", "out", qp=99)
        self.assertRaisesRegex(ValueError, "both become out/000.gfc", collection.convert, ["scenes", "000.npy"], "out")
        self.assertRaisesRegex(ValueError, "empty holds neither", collection.convert, "empty", "out")
        self.assertFalse(os.path.exists("out"))
        self.assertRegex(collection.convert("absent.mat", "out").failed[0].error, "absent.mat: No such file")

    def test_a_dask_array_decodes_only_its_part(self):
        whole = np.stack([scene(index) for index in range(4)])
        for index, field in enumerate(whole):
            gfc.write(f"{index}.gfc", field, lossless=True)
        for part in (np.s_[..., ], np.s_[::-2, None, 1, ..., 0], np.s_[1:1, ], (2, 0, 3, 4, 1)):
            array, expected = collection.open(".", part=part), whole[(slice(None), *part)]
            self.assertEqual((array.shape, array.dtype, array.npartitions), (expected.shape, np.uint8, 4))
            self.assertSame(array.compute(), expected)
        # The middle view lies in the first bytes.
        cut("2.gfc")
        self.assertSame(collection.open(".", part=(1, 1)).compute(), whole[:, 1, 1])
        self.assertSame(collection.open(".")[[3, 0]].compute(), whole[[3, 0]])
        gfc.write("4.gfc", whole[0, :, :, :9])
        self.assertRaisesRegex(ValueError, r"4.gfc gives \(3, 3, 9, 20, 3\) uvhwc uint8, but", collection.open, ".")
        self.assertEqual(collection.open(".", part=np.s_[:, :, :8]).shape, (5, 3, 3, 8, 20, 3))
