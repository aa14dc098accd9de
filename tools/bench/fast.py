#!/usr/bin/python3
"""Measures the fast mode beside FFV1, on a folder of PNG pictures or of folders of PNG views.

Sizes and CPU times on one thread are over those of FFV1, with the range coder and the large context. Both encoders read
the PNG files, neither decoder writes, and start-up does not count. `window` is the mean time of random 64x64 regions
over that of a full decode.
"""
import argparse
import random
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from coders import quickest
from material import BenchError, find_items, images_in

WINDOW, WINDOWS = 64, 8


class Cost(NamedTuple):
    size: float
    encoding_seconds: float
    decoding_seconds: float


def ffmpeg_seconds(*words: object) -> float:
    """By FFmpeg's own clock, which starts once its files are open."""
    command = ["ffmpeg", "-y", "-benchmark", "-threads", "1", *map(str, words)]
    times = []
    for _ in range(2):
        log = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True).stderr
        found = re.search(r"utime=([\d.]+)s stime=([\d.]+)s", log)
        if not found:
            raise BenchError(f"{' '.join(command)} failed: {log[-200:]}")
        times.append(sum(map(float, found.groups())))
    return min(times)


def ffv1_cost(source: Path, coded: Path) -> Cost:
    images, repeats = (source / "*.png", 1) if source.is_dir() else (source, 10)
    encoding = ffmpeg_seconds("-f", "image2", "-pattern_type", "glob", "-i", images, "-c:v", "ffv1", "-coder", 1,
                              "-context", 1, "-g", 999, "-threads", 1, coded)
    decoding = ffmpeg_seconds("-stream_loop", repeats - 1, "-i", coded, "-f", "null", "-") / repeats
    return Cost(coded.stat().st_size, encoding, decoding)


def gfc_seconds(gfc: Path, *words: object) -> float:
    return quickest(gfc, *words, "--threads", 1) - quickest(gfc, "--version")


def window_seconds(gfc: Path, source: Path, coded: Path) -> float:
    with Image.open(images_in(source)[0] if source.is_dir() else source) as image:
        sizes = [(side, min(side, WINDOW)) for side in image.size]
    dice = random.Random(1)
    regions = ([*(dice.randint(0, side - part) for side, part in sizes), *(part for _, part in sizes)]
               for _ in range(WINDOWS))
    return statistics.fmean(gfc_seconds(gfc, "verify", coded, "--region", ",".join(map(str, region)))
                            for region in regions)


def measure(args: argparse.Namespace, source: Path, scratch: Path) -> list[float]:
    coded = scratch / "coded.gfc"
    encoding = gfc_seconds(args.gfc, "encode", source, "-o", coded, "--lossless", "--fast-decode",
                           *shlex.split(args.options))
    ours = Cost(coded.stat().st_size, encoding, gfc_seconds(args.gfc, "verify", coded))
    ratios = [own / peer for own, peer in zip(ours, ffv1_cost(source, scratch / "coded.nut"))]
    return [*ratios, window_seconds(args.gfc, source, coded) / ours.decoding_seconds,
            1000 * ours.encoding_seconds, 1000 * ours.decoding_seconds]


def print_row(name: str, figures: list[float]) -> None:
    print(f"{name:16}" + "".join(f"{figure:12.3f}" for figure in figures), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds pictures, or folders of views or of frames")
    parser.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    parser.add_argument("--options", default="", help="for gfc encode, as in --options='--sequence --low-delay'")
    args = parser.parse_args()
    sources = find_items(args.folder)
    if not sources:
        raise BenchError(f"{args.folder}: no pictures or light fields to measure")
    titles = ("size", "encoding", "decoding", "window", "encode ms", "decode ms")
    print(" " * 16 + "".join(f"{title:>12}" for title in titles))
    rows = []
    for source in sources:
        with tempfile.TemporaryDirectory() as scratch:
            rows.append(measure(args, source, Path(scratch)))
        print_row(source.stem, rows[-1])
    print_row("mean", [statistics.fmean(column) for column in zip(*rows)])


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        sys.exit(f"fast.py: {error}")
