"""Rate-distortion curves: measuring, keeping, comparing and drawing them."""
import json
import math
import tempfile
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from coders import Coder
from material import Item, quality


class Point(NamedTuple):
    bpp: float
    psnr: float
    luma_psnr: float


Curve = list[Point]


def measure(coder: Coder, item: Item) -> Curve:
    curve = []
    for level in coder.levels(item):
        with tempfile.TemporaryDirectory() as scratch:
            trip = coder.round_trip(item, level, Path(scratch))
        curve.append(Point(8 * trip.size / item.samples[..., 0].size, *quality(item.samples, trip.samples)))
    return sorted(curve)


class PeerCache:
    """Keeps the peers' curves in a JSON file, under the content of each item."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.curves: dict[str, Curve] = json.loads(path.read_text()) if path and path.exists() else {}

    def curve(self, name: str, coder: Coder, item: Item) -> Curve:
        key = f"{name} {item.fingerprint()}"
        if key not in self.curves:
            self.curves[key] = measure(coder, item)
            if self.path:
                staged = self.path.with_name(self.path.name + ".new")
                staged.write_text(json.dumps(self.curves) + "\n")
                staged.replace(self.path)
        return [Point(*point) for point in self.curves[key]]


def bd_rate(test: Curve, anchor: Curve, luma: bool = False) -> float:
    """How many percent larger `test` is at equal quality. NaN if it covers under half of the anchor's range."""
    tables = [{p.luma_psnr if luma else p.psnr: math.log(p.bpp) for p in curve} for curve in (test, anchor)]
    low, high = max(min(table) for table in tables), min(max(table) for table in tables)
    if high - low <= (max(tables[1]) - min(tables[1])) / 2:
        return math.nan
    areas = [float(PchipInterpolator(*zip(*sorted(table.items()))).integrate(low, high)) for table in tables]
    return 100 * math.expm1((areas[0] - areas[1]) / (high - low))


def plot(title: str, curves: dict[str, Curve], path: Path) -> None:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for name, curve in curves.items():
        axes.plot([p.bpp for p in curve], [p.psnr for p in curve], marker="o", markersize=3, label=name)
    axes.set(title=title, xscale="log", xlabel="bits per pixel", ylabel="PSNR (dB)")
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None})
