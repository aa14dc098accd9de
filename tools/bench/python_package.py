#!/usr/bin/python3
"""Times the Python package on one light field: beside the command, beside Pillow, and on two threads.

The folder holds the views as 8-bit PNG. Each figure is the least of several runs, and the two sides take turns.
"""
import argparse
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

from coders import run
from material import BenchError

BUILD = Path(__file__).resolve().parents[2] / "build"
sys.path.insert(0, str(BUILD / "python"))
import gfc  # noqa: E402

Work = Callable[[], object]


def cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def compare(title: str, first: Work, second: Work, runs: int, clock: Callable[[], float] = cpu_time) -> None:
    def seconds(work: Work) -> float:
        start = clock()
        work()
        return clock() - start

    ours, theirs = np.min([(seconds(first), seconds(second)) for _ in range(runs)], axis=0)
    print(f"{title}: {ours:.3f} s and {theirs:.3f} s, a ratio of {ours / theirs:.3f}", flush=True)


def beside_command(folder: Path, runs: int) -> None:
    given, ours, theirs, out = (folder / name for name in ("field.npy", "ours.gfc", "theirs.gfc", "out.npy"))
    compare("encoding at qp 22, Python and the command",
            lambda: gfc.write(ours, np.load(given), qp=22, threads=1),
            lambda: run(BUILD / "gfc", "encode", given, "-o", theirs, "--qp", 22, "--threads", 1), runs)
    compare("decoding, Python and the command", lambda: np.save(folder / "ours.npy", gfc.read(ours, threads=1)),
            lambda: run(BUILD / "gfc", "decode", theirs, "-o", out, "--threads", 1), runs)
    if ours.read_bytes() != theirs.read_bytes() or not np.array_equal(np.load(folder / "ours.npy"), np.load(out)):
        raise BenchError("Python and the command disagree")


def on_two_threads(path: Path, runs: int) -> None:
    def decode_twice(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda _: gfc.read(path, threads=1), range(2)))

    compare(f"wall time of decoding {path.name} twice, on one thread and on two", lambda: decode_twice(1),
            lambda: decode_twice(2), runs, time.perf_counter)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("views", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, fast = Path(scratch), Path(scratch, "fast.gfc")
        gfc.convert(arguments.views, fast, lossless=True, fast_decode=True)
        with gfc.open(fast, threads=1) as field:
            np.save(folder / "field.npy", field)
            paths = [arguments.views / name for name in field.names]
            print(f"{fast.stat().st_size} bytes, and {sum(path.stat().st_size for path in paths)} as PNG")
            compare("loading, fast_decode and Pillow", lambda: gfc.read(fast, threads=1),
                    lambda: [np.asarray(Image.open(path)) for path in paths], 3 * arguments.runs)
        on_two_threads(fast, 3 * arguments.runs)
        beside_command(folder, arguments.runs)
        on_two_threads(folder / "ours.gfc", arguments.runs)


if __name__ == "__main__":
    main()
