#!/usr/bin/python3
"""Measures the exact mode on a folder of pictures or light fields: negative sizes mean that gfc is smaller.

Lossless sizes are against the smallest of the files as given, JPEG XL and, for light fields, x265 and FFV1.
Times are CPU times on one thread, over that of cjxl on the same images.
"""
import argparse
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from coders import FFMPEG, run, serpentine
from material import BenchError, find_items, images_in, load_item

LOSSLESS_VIDEO = {"x265.hevc": "-c:v libx265 -x265-params lossless=1:info=0:pools=1:log-level=error",
                  "ffv1.nut": "-c:v ffv1 -coder 1 -context 1 -g 9999"}


class Cost(NamedTuple):
    size: int
    encoding_seconds: float
    decoding_seconds: float = 0


def gfc_cost(gfc: Path, source: Path, bound: int, options: list[str], scratch: Path) -> Cost:
    """Fails if a sample comes back further than `bound` from its source."""
    coded = scratch / "coded.gfc"
    encoding = run(gfc, "encode", source, "-o", coded, "--threads", 1, *options)
    error = json.loads(subprocess.check_output([gfc, "compare", source, coded, "--json"]))["largest_error"]
    if error > bound:
        raise BenchError(f"{source}: a sample changed by {error}, and the bound is {bound}")
    return Cost(coded.stat().st_size, encoding, run(gfc, "verify", coded, "--threads", 1))


def jpeg_xl_cost(images: list[Path], scratch: Path) -> Cost:
    coded, size, seconds = scratch / "coded.jxl", 0, 0.0
    for image in images:
        seconds += run("cjxl", image, coded, "--distance", 0, "--effort", 7, "--num_threads", 0)
        size += coded.stat().st_size
    return Cost(size, seconds)


def video_sizes(folder: Path, scratch: Path) -> list[int]:
    item, raw = load_item(folder), scratch / "views.raw"
    item.samples[serpentine(item)].tofile(raw)
    _, height, width, _ = item.samples.shape
    for name, options in LOSSLESS_VIDEO.items():
        run(*FFMPEG, "-f", "rawvideo", "-pix_fmt", "gray" if item.is_grey else "rgb24",
            "-video_size", f"{width}x{height}", "-i", raw, *options.split(), scratch / name)
    return [(scratch / name).stat().st_size for name in LOSSLESS_VIDEO]


def save_bins(depth_map: Path, bound: int, path: Path) -> None:
    """Bin 0 is for holes alone, and each other bin's middle is within `bound` of its readings."""
    with Image.open(depth_map) as image:
        if image.mode not in ("L", "I", "I;16"):
            raise BenchError(f"{depth_map}: a depth map must be grey")
        depth = np.asarray(image, np.int32)
    Image.fromarray(np.ceil(depth / (2 * bound + 1)).astype(np.uint16)).save(path)


def measure(args: argparse.Namespace, source: Path, scratch: Path) -> tuple[float, float, float]:
    images = images_in(source) if source.is_dir() else [source]
    if args.depth_error is None:
        target = ["--lossless"]
        sizes = [sum(image.stat().st_size for image in images), *(video_sizes(source, scratch) if images[1:] else [])]
    else:
        target, sizes = ["--depth", f"--max-error={args.depth_error}"], []
        maps, images = images, [scratch / f"bins_{index}.png" for index in range(len(images))]
        for depth_map, bins in zip(maps, images):
            save_bins(depth_map, args.depth_error, bins)
    peer = jpeg_xl_cost(images, scratch)
    ours = gfc_cost(args.gfc, source, args.depth_error or 0, target + shlex.split(args.options), scratch)
    return (100 * (ours.size / min([peer.size, *sizes]) - 1), ours.encoding_seconds / peer.encoding_seconds,
            ours.decoding_seconds / peer.encoding_seconds)


def print_row(name: str, size: float, encoding: float, decoding: float) -> None:
    print(f"{name:16}{size:+11.2f}%{encoding:12.2f}{decoding:12.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds pictures, or folders of views")
    parser.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    parser.add_argument("--options", default="", help="for gfc encode, as in --options='--effort 9'")
    parser.add_argument("--depth-error", type=int, metavar="N",
                        help="code depth maps with this bound, against JPEG XL of bins that keep it and the holes")
    args = parser.parse_args()
    sources = find_items(args.folder)
    if not sources:
        raise BenchError(f"{args.folder}: no pictures or light fields to measure")
    print(f"{'':16}{'size':>12}{'encoding':>12}{'decoding':>12}")
    rows = []
    for source in sources:
        with tempfile.TemporaryDirectory() as scratch:
            rows.append(measure(args, source, Path(scratch)))
        print_row(source.stem, *rows[-1])
    print_row("mean", *map(statistics.fmean, zip(*rows)))


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        sys.exit(f"exact.py: {error}")
