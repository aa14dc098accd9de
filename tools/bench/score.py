#!/usr/bin/python3
"""Measures gfc on a folder of pictures or light fields and prints BD-rates: negative means smaller.

examples:
  tools/bench/score.py peers photos --cache peers.json --plots plots
  tools/bench/score.py settings fields --test=--no-graph
  tools/bench/score.py toolsets photos
  tools/bench/score.py efforts fields --plots plots
"""
import argparse
import math
import shlex
import statistics
import sys
from collections.abc import Iterable
from pathlib import Path

from coders import PEERS, USUAL_PEERS, Coder, Gfc
from curves import Curve, PeerCache, bd_rate, measure, plot
from efforts import mean_costs, plot_costs, relative_costs
from material import BenchError, Item, find_items, load_item

TOOLSETS = ("dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft")

Curves = dict[str, Curve]
Figures = dict[str, float]


def gfc_curve(args: argparse.Namespace, item: Item, options: str) -> Curve:
    return measure(Gfc(args.gfc, tuple(shlex.split(options)), tuple(args.qps)), item)


def against_peers(args: argparse.Namespace, item: Item) -> tuple[Curves, Figures]:
    cache = PeerCache(args.cache)
    ours = gfc_curve(args, item, args.options)
    peers = {name: cache.curve(name, PEERS[name], item) for name in args.peers}
    figures = {f"vs {name}{' (Y)' * luma}": bd_rate(ours, curve, luma)
               for luma in (False, True) for name, curve in peers.items()}
    return {"gfc": ours} | peers, figures


def between_settings(args: argparse.Namespace, item: Item) -> tuple[Curves, Figures]:
    base, test = gfc_curve(args, item, args.base), gfc_curve(args, item, args.test)
    figures = {"test vs base": bd_rate(test, base), "Y alone": bd_rate(test, base, luma=True)}
    return {f"gfc {args.base}": base, f"gfc {args.test}": test}, figures


def between_toolsets(args: argparse.Namespace, item: Item) -> tuple[Curves, Figures]:
    curves = {name: gfc_curve(args, item.in_grey(), f"--toolset {name}") for name in TOOLSETS}
    return curves, {name: bd_rate(curves[name], curves["dct8"]) for name in TOOLSETS[1:]}


def parse_arguments() -> argparse.Namespace:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("folder", type=Path, help="holds pictures, or folders of views")
    shared.add_argument("--only", nargs="+", metavar="NAME", help="score only these items")
    shared.add_argument("--gfc", type=Path, default=Path(__file__).resolve().parents[2] / "build/gfc")
    shared.add_argument("--qps", nargs="+", type=float, default=[], metavar="Q", help="the points of gfc's curves")
    shared.add_argument("--plots", type=Path, metavar="FOLDER", help="draw each item's curves there, as SVG")

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    jobs = parser.add_subparsers(required=True, metavar="JOB")
    peers = jobs.add_parser("peers", parents=[shared], help="gfc against other codecs")
    peers.add_argument("--peers", nargs="+", choices=PEERS, default=USUAL_PEERS)
    peers.add_argument("--cache", type=Path, metavar="FILE", help="keeps the peers' curves between runs")
    peers.add_argument("--options", default="", help="for gfc encode, as in --options='--effort 9'")
    peers.set_defaults(job=against_peers, report=report_curves)
    settings = jobs.add_parser("settings", parents=[shared], help="one setting of gfc against another")
    settings.add_argument("--test", required=True, help="options for gfc encode, as in --test=--no-graph")
    settings.add_argument("--base", default="", help="likewise; none by default")
    settings.set_defaults(job=between_settings, report=report_curves)
    toolsets = jobs.add_parser("toolsets", parents=[shared], help="each --toolset against dct8, in grey")
    toolsets.set_defaults(job=between_toolsets, report=report_curves)
    efforts = jobs.add_parser("efforts", parents=[shared], help="size and time of each effort, and of other codecs")
    efforts.add_argument("--efforts", nargs="+", type=int, default=range(1, 10), metavar="E")
    efforts.add_argument("--peers", nargs="+", choices=PEERS, default=USUAL_PEERS)
    efforts.set_defaults(report=report_efforts)
    return parser.parse_args()


def print_row(name: str, cells: Iterable[str]) -> None:
    print(f"{name:16}" + "".join(f" {cell:>15}" for cell in cells), flush=True)


def percentages(values: Iterable[float]) -> list[str]:
    return ["no overlap" if math.isnan(value) else f"{value:+.2f}%" for value in values]


def report_curves(args: argparse.Namespace, paths: list[Path]) -> None:
    rows: list[Figures] = []
    for item in map(load_item, paths):
        curves, figures = args.job(args, item)
        if not rows:
            print_row("", figures)
        rows.append(figures)
        print_row(item.name, percentages(figures.values()))
        if args.plots:
            plot(item.name, curves, args.plots / f"{item.name}.svg")
    print_row("mean", percentages(statistics.fmean(row[column] for row in rows) for column in rows[0]))


def report_efforts(args: argparse.Namespace, paths: list[Path]) -> None:
    coders: dict[str, Coder] = {f"effort {e}": Gfc(args.gfc, ("--effort", str(e)), tuple(args.qps))
                                for e in args.efforts}
    costs = mean_costs([relative_costs(load_item(path), coders, args.peers) for path in paths])
    print_row("", ["size", "encoding", "decoding"])
    for name, cost in costs.items():
        print_row(name, [*percentages([100 * (cost.size - 1)]), f"{cost.encoding:.3f}", f"{cost.decoding:.2f}"])
    if args.plots:
        plot_costs(args.folder.name, costs, args.plots / f"efforts-{args.folder.name}.svg")


def score(args: argparse.Namespace) -> None:
    paths = [path for path in find_items(args.folder) if not args.only or {path.stem, path.name} & set(args.only)]
    if not paths:
        raise BenchError(f"{args.folder}: no pictures or light fields to score")
    if args.plots:
        args.plots.mkdir(parents=True, exist_ok=True)
    args.report(args, paths)


if __name__ == "__main__":
    try:
        score(parse_arguments())
    except (BenchError, OSError) as error:
        sys.exit(f"score.py: {error}")
