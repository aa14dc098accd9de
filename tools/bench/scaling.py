#!/usr/bin/python3
"""Time and peak memory of gfc on generated pictures and light fields, from small to very large."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# Rows and columns of views, and their side.
CASES = {
    "picture": (1, 1, 1024),
    "picture-x10": (1, 1, 3238),
    "field": (5, 5, 160),
    "field-pixels-x10": (5, 5, 506),
    "field-views-x10": (16, 16, 160),
    "field-17x17": (17, 17, 1024),
    "picture-100mp": (1, 1, 10000),
}
TILE = 256


def texture(seed: int) -> NDArray[np.uint8]:
    """A tile of coloured noise that falls with frequency, as a photograph's does. It repeats without a seam."""
    frequencies = np.fft.fftfreq(TILE, np.array(1 / TILE))
    falloff = (1 + np.hypot(frequencies[:, None], frequencies)) ** -2.2
    noise = np.random.default_rng(seed).normal(size=(3, TILE, TILE))
    planes = np.fft.ifft2(np.fft.fft2(noise + 2 * noise[0]) * falloff).real
    return np.asarray(np.clip(128 + 40 * planes / planes.std(), 0, 255).transpose(1, 2, 0), np.uint8)


def write_views(folder: Path, rows: int, columns: int, side: int) -> None:
    """Patches of one texture, which move by a pixel from view to view, before another that stands still."""
    far, near = texture(0), texture(1)
    repeats = -(-side // TILE)
    for row in range(rows):
        for column in range(columns):
            moved = np.roll(near, (-row, -column), (0, 1))
            tile = np.where(moved[..., :1] > 150, moved, far)
            view = np.tile(tile, (repeats, repeats, 1))[:side, :side]
            (folder / f"view_{row:02}_{column:02}.ppm").write_bytes(b"P6 %d %d 255\n" % (side, side) + view.tobytes())


def measure(*command: str | Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes. GNU time starts the command, since a child of Python inherits Python's peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        subprocess.run(["time", "-o", report.name, "-f", "%U %S %M", *command], check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        user, system, kibibytes = map(float, report.read().split())
    return user + system, kibibytes * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    parser.add_argument("--only", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--effort", default="5")
    parser.add_argument("--threads", default=str(os.cpu_count()))
    args = parser.parse_args()
    print(f"{'':18}{'megapixels':>11}{'encode s':>10}{'MB':>7}{'decode s':>10}{'MB':>7}")
    for name in args.only:
        rows, columns, side = CASES[name]
        with tempfile.TemporaryDirectory() as scratch:
            views, coded = Path(scratch, "views"), Path(scratch, "coded.gfc")
            views.mkdir()
            write_views(views, rows, columns, side)
            source, decoded = (views, "decoded") if rows * columns > 1 else (next(views.iterdir()), "decoded.ppm")
            costs = [measure(args.gfc, *words, "--threads", args.threads) for words in (
                ("encode", str(source), "-o", str(coded), "--qp", "27", "--effort", args.effort),
                ("decode", str(coded), "-o", str(Path(scratch, decoded))))]
        figures = "".join(f"{seconds:10.2f}{megabytes:7.0f}" for seconds, megabytes in costs)
        print(f"{name:18}{rows * columns * side * side / 1e6:11.1f}{figures}", flush=True)


if __name__ == "__main__":
    main()
