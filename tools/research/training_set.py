#!/usr/bin/python3
"""Make the pictures and streams from which the learned tools are trained.

  tools/research/training_set.py photos set

Each photograph gives two pairs of NAME.ppm and NAME.gfc, one at a fine step and one at a coarse one. Collections of
photographs are mostly scaled down, so one of each two is made to look as it would from a camera or a scanner.
"""
import argparse
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

TO_YCBCR = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])
FINEST_QP, QP_SPAN = 16, 13


def resized(plane: NDArray[np.float64], width: int, height: int) -> NDArray[np.float64]:
    return np.array(Image.fromarray(plane.astype(np.float32)).resize((width, height), Image.Resampling.BICUBIC), float)


def as_from_a_camera(picture: Image.Image, random: np.random.Generator) -> Image.Image:
    """Turned, softer, with grain, and with chroma of half the resolution."""
    width, height = picture.size
    zoom = random.choice([1, 1, 1.15, 1.35])
    picture = picture.resize(picture.size, Image.Resampling.LANCZOS, (0, 0, width / zoom, height / zoom))
    planes = np.moveaxis(np.asarray(picture) @ TO_YCBCR.T, 2, 0).copy()
    grain = random.uniform(0.3, 2.5)
    fine, coarse = random.normal(size=(height, width)), random.normal(size=(2 * height // 3, 2 * width // 3))
    planes[0] += 0.7 * grain * (fine + resized(coarse, width, height))
    for chroma in planes[1:]:
        small = resized(chroma, width // 2, height // 2)
        chroma[:] = resized(small + random.normal(0, 0.4 * grain, small.shape), width, height)
    samples = np.moveaxis(planes, 0, 2) @ np.linalg.inv(TO_YCBCR).T
    return Image.fromarray(samples.round().clip(0, 255).astype(np.uint8)).transpose(Image.Transpose.ROTATE_180)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("photos", type=Path, help="a folder of PNG files")
    parser.add_argument("set", type=Path, help="the folder to make")
    parser.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    args = parser.parse_args()
    args.set.mkdir()
    random = np.random.default_rng(1)
    for index, path in enumerate(sorted(args.photos.glob("*.png"))):
        photo = Image.open(path).convert("RGB")
        for variant, picture in enumerate((photo, as_from_a_camera(photo, random))):
            name = args.set / f"{path.stem}-{variant}.ppm"
            picture.save(name)
            qp = FINEST_QP + QP_SPAN * ((index + variant) % 2) + random.integers(QP_SPAN)
            qp -= random.integers(14) * (qp < FINEST_QP + 2)  # A few teach the finest steps.
            subprocess.run([args.gfc, "encode", name, "-o", name.with_suffix(".gfc"), "--qp", str(qp),
                            "--threads", "1"], check=True)


if __name__ == "__main__":
    main()
