"""The pictures and light fields that are measured, and the measure of their quality."""
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image

Samples = npt.NDArray[np.uint8]  # Indexed by view, y, x and channel.
Floats = npt.NDArray[np.float64]

RED, BLUE = 0.2126, 0.0722  # BT.709.
LUMA = np.array([RED, 1 - RED - BLUE, BLUE])
RGB_TO_YCBCR = np.array([LUMA, ([0, 0, 1] - LUMA) / (2 - 2 * BLUE), ([1, 0, 0] - LUMA) / (2 - 2 * RED)])
EXACT_PSNR = 100.0
SUFFIXES = (".png", ".ppm", ".pgm")


class BenchError(Exception):
    """Why measuring cannot go on."""


@dataclass(frozen=True)
class Item:
    """A picture, or a full grid of views in row-major order."""

    name: str
    rows: int
    columns: int
    samples: Samples

    @property
    def is_grey(self) -> bool:
        return self.samples.shape[3] == 1

    def fingerprint(self) -> str:
        shape = repr((self.rows, self.columns, self.samples.shape))
        return hashlib.sha256(shape.encode() + self.samples.tobytes()).hexdigest()[:16]

    def in_grey(self) -> "Item":
        if self.is_grey:
            return self
        return Item(self.name, self.rows, self.columns, to_samples(self.samples @ LUMA[:, None]))

    def save(self, folder: Path) -> list[Path]:
        """Writes the views as PNG with no colour data, so that every codec gets the same samples."""
        folder.mkdir()
        paths = [folder / f"view_{row:02}_{column:02}.png" for row, column in np.ndindex(self.rows, self.columns)]
        for path, view in zip(paths, self.samples):
            Image.fromarray(view[..., 0] if self.is_grey else view).save(path, compress_level=1)
        return paths


def to_samples(values: Floats) -> Samples:
    samples: Samples = np.clip(np.rint(values), 0, 255).astype(np.uint8)
    return samples


def read_view(path: Path) -> Samples:
    with Image.open(path) as image:
        # Pillow would cut deeper RGB to 8 bits without a word.
        decoder, _, _, layout = image.tile[0]
        is_deep = ";16" in str(layout) or (decoder.startswith("ppm") and layout[-1] != 255)
        if image.mode not in ("L", "RGB", "P") or is_deep or "transparency" in image.info:
            raise BenchError(f"{path}: only 8-bit grey and RGB without alpha can be scored")
        view: Samples = np.atleast_3d(np.asarray(image.convert("RGB") if image.mode == "P" else image))
        return view


def read_views(paths: list[Path]) -> Samples:
    views = [read_view(path) for path in paths]
    for path, view in zip(paths, views):
        if view.shape != views[0].shape:
            raise BenchError(f"{path}: its size or channels differ from those of {paths[0].name}")
    return np.stack(views)


def numbers_in(path: Path) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", path.stem)]


def images_in(folder: Path) -> list[Path]:
    return sorted((p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] != "."), key=numbers_in)


def grid_of(folder: Path, views: list[Path]) -> tuple[int, int]:
    """From the first number that varies in the names: it is the row, or else a running index."""
    distinct = [len(set(field)) for field in zip(*map(numbers_in, views))]
    rows = next((count for count in distinct if count > 1), 1)
    if rows == len(views):
        side = round(len(views) ** 0.5)
        rows = side if side * side == len(views) else 1
    if len(views) % rows != 0:
        raise BenchError(f"{folder}: {len(views)} views do not fill {rows} rows; a grid with gaps cannot be scored")
    return rows, len(views) // rows


def find_items(folder: Path) -> list[Path]:
    """Each image in the folder is a picture, and each folder of images a light field."""
    return sorted(images_in(folder) + [path for path in folder.iterdir() if path.is_dir() and images_in(path)])


def load_item(path: Path) -> Item:
    if not path.is_dir():
        return Item(path.stem, 1, 1, read_views([path]))
    views = images_in(path)
    return Item(path.name, *grid_of(path, views), read_views(views))


def quality(original: Samples, decoded: Samples) -> tuple[float, float]:
    """PSNR of Y, Cb and Cr weighted 6:1:1, and of Y alone, as means over the views."""
    if original.shape != decoded.shape:
        raise BenchError(f"samples of shape {original.shape} came back as {decoded.shape}")
    is_grey = original.shape[3] == 1
    per_view = []
    for before, after in zip(original, decoded):
        error = before.astype(np.float64) - after
        mean_square = np.mean(np.square(error if is_grey else error @ RGB_TO_YCBCR.T), axis=(0, 1))
        per_view.append(-10 * np.log10(np.maximum(mean_square / 255**2, 10 ** (-EXACT_PSNR / 10))))
    channels = np.mean(per_view, axis=0)
    return float(np.average(channels, weights=[1] if is_grey else [6, 1, 1])), float(channels[0])
