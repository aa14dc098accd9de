"""Size against time: each coder at the quality of the middle of libaom's curve, as ratios to libaom and dav1d."""
import math
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from coders import PEERS, Coder
from material import Item, quality

# In dB. What is left of a miss is made up along the slope of the curve.
NEAR_ENOUGH = 0.25
MOST_TRIES = 3


class Cost(NamedTuple):
    size: float
    encoding: float
    decoding: float


class Trial(NamedTuple):
    level: float
    psnr: float
    cost: Cost


def attempt(coder: Coder, item: Item, level: float) -> Trial:
    with tempfile.TemporaryDirectory() as scratch:
        trip = coder.round_trip(item, level, Path(scratch))
    psnr, _ = quality(item.samples, trip.samples)
    return Trial(level, psnr, Cost(trip.size, trip.encoding_seconds, trip.decoding_seconds))


class Steering:
    """Finds the level that gives a quality. Similar coders share one, so that each starts where the last ended."""

    def __init__(self, coder: Coder, item: Item, psnr: float) -> None:
        self.item, self.psnr = item, psnr
        levels = coder.levels(item)
        self.lowest, self.highest = min(levels), max(levels)
        first, second = (attempt(coder, item, level) for level in levels[len(levels) // 2 - 1:][:2])
        rise = (second.psnr - first.psnr) or math.inf
        self.level_per_db = (second.level - first.level) / rise
        self.log_size_per_db = math.log(second.cost.size / first.cost.size) / rise
        self.level = self.corrected(second)

    def corrected(self, trial: Trial) -> float:
        level = trial.level + self.level_per_db * (self.psnr - trial.psnr)
        return round(min(max(level, self.lowest), self.highest), 2)

    def cost(self, coder: Coder) -> Cost:
        for _ in range(MOST_TRIES):
            trial = attempt(coder, self.item, self.level)
            self.level = self.corrected(trial)
            if abs(trial.psnr - self.psnr) < NEAR_ENOUGH:
                break
        return trial.cost._replace(size=trial.cost.size * math.exp(self.log_size_per_db * (self.psnr - trial.psnr)))


def relative_costs(item: Item, efforts: dict[str, Coder], peers: list[str]) -> dict[str, Cost]:
    aom = PEERS["libaom"]
    anchor = attempt(aom, item, statistics.median_low(aom.levels(item)))
    steering = Steering(next(iter(efforts.values())), item, anchor.psnr)
    costs = {name: steering.cost(coder) for name, coder in efforts.items()}
    for name in peers:
        costs[name] = anchor.cost if name == "libaom" else Steering(PEERS[name], item, anchor.psnr).cost(PEERS[name])
    return {name: Cost(*(a / b for a, b in zip(cost, anchor.cost))) for name, cost in costs.items()}


def mean_costs(rows: list[dict[str, Cost]]) -> dict[str, Cost]:
    return {name: Cost(*map(statistics.fmean, zip(*(row[name] for row in rows)))) for name in rows[0]}


def plot_costs(title: str, costs: dict[str, Cost], path: Path) -> None:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    ours = {name: cost for name, cost in costs.items() if name not in PEERS}
    axes.plot([c.encoding for c in ours.values()], [c.size for c in ours.values()], marker="o", label="gfc --effort")
    for name, cost in costs.items():
        if name in ours:
            axes.annotate(name.split()[-1], (cost.encoding, cost.size), (3, 5), textcoords="offset points")
        else:
            axes.plot(cost.encoding, cost.size, "s", label=name)
    axes.set(title=title, xscale="log", yscale="log", xlabel="encoding time over libaom's", ylabel="size over libaom's")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("{x:g}")
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None})
