#!/usr/bin/python3
"""Measures the vq mode on one object, with its masks and without, from the decoded files.

The folders are the object's slabs: 8-bit RGB on a flat colour, or RGBA.
"""
import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image

from coders import run
from material import BenchError, Samples

Figures = dict[str, float]


def stored_samples(path: Path) -> Samples:
    with Image.open(path) as image:
        if image.mode not in ("RGB", "RGBA"):
            raise BenchError(f"{path}: only 8-bit RGB and RGBA can be measured")
        # Pillow would divide premultiplied colours by their alpha.
        image.tile = [(*tile[:3], ("RGBA", *tile[3][1:])) if tile[3][0] == "RGBa" else tile for tile in image.tile]
        return np.asarray(image)


def silhouettes(views: Samples, background: Samples) -> npt.NDArray[np.bool_]:
    is_object: npt.NDArray[np.bool_] = views[..., 3] > 0 if views.shape[3] == 4 else (views != background).any(axis=3)
    return is_object


def measure(gfc: Path, slabs: list[Path], floor: float, options: list[str]) -> Figures:
    """`floor` is what the views are held to, whatever the options ask for."""
    with tempfile.TemporaryDirectory() as scratch:
        coded, out = Path(scratch, "coded.gfc"), Path(scratch, "out")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        run(gfc, "encode", *slabs, "-o", coded, "--mode", "vq", "--threads", 1, *options)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        run(gfc, "decode", coded, "-o", f"{out}/")
        pairs = [(slab / path.name, path) for slab in slabs
                 for path in sorted((out / slab.name if len(slabs) > 1 else out).iterdir())]
        original, decoded = (np.stack([stored_samples(path) for path in paths]) for paths in zip(*pairs))
        info = json.loads(subprocess.check_output([gfc, "info", "--json", coded]))
        size = coded.stat().st_size

    memory = info["frames"][0]["statistics"]["memory"]
    background = original[0, 0, 0]
    is_object = silhouettes(original, background)
    psnrs = np.array([10 * math.log10(255**2 / max(np.square(a[mask, :3] - b[mask, :3].astype(float)).mean(), 1e-5))
                      for a, b, mask in zip(original, decoded, is_object) if mask.any()])
    return {
        "object pixels, %": 100 * is_object.mean(),
        "mean PSNR of views, dB": psnrs.mean(),
        "its standard deviation, dB": psnrs.std(),
        "worst view, dB": psnrs.min(),
        "views below the floor, %": 100 * (psnrs < floor).mean(),
        "silhouette pixels wrong": (silhouettes(decoded, background) != is_object).sum(),
        "background pixels changed": (decoded != original).any(axis=3)[~is_object].sum(),
        "bytes in memory": sum(memory.values()),
        "of which masks": memory["masks"],
        "ratio in memory": original.size / sum(memory.values()),
        "bytes on disk": size,
        "ratio on disk": original.size / size,
        "bits for an object pixel": 8 * size / is_object.sum(),
        "encoding, CPU seconds": after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("slabs", nargs="+", type=Path)
    parser.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    parser.add_argument("--psnr", type=float, default=32.4904, help="the floor; the default is that of --mos 0.7")
    args = parser.parse_args()
    masked = measure(args.gfc, args.slabs, args.psnr, [f"--psnr={args.psnr}"])
    # Without masks the floor counts the background too. This one allows the same sum of errors.
    plain_floor = args.psnr - 10 * math.log10(masked["object pixels, %"] / 100)
    plain = measure(args.gfc, args.slabs, args.psnr, [f"--psnr={plain_floor}", "--background=none"])
    print(f"{'':28}{'masks':>12}{'no masks':>12}")
    for name in masked:
        print(f"{name:28}{masked[name]:12.2f}{plain[name]:12.2f}")


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        sys.exit(f"objects.py: {error}")
