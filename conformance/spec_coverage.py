#!/usr/bin/python3
"""Run the conformance streams on the specification's decoder, and check that they leave nothing of it out.

That is every statement; both outcomes of every `if`, `while`, conditional expression and filter; every rule, broken;
and both ends of every element's range. coverage.py sees only the first two, and makes the decoder twice as slow.
"""
import ast
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, Callable, Iterator

import manifest
from run import Claim, print_table
from spec_decoder import decode, extract

UNREACHABLE_ENDS = {
    "level lowest",  # Only the escape code is checked, and it starts higher.
    "pane_graph_work lowest",  # Every pane has a block.
}
# Their codes have no room for another value.
ALWAYS_IN_RANGE = {"disparity_shift", "filter_count", "filter_precision", "guide_gain", "loop_coefficient",
                   "loop_filter_count", "ray_level", "step_change", "timestamp_change", "view_coefficient"}


class Probes(ast.NodeTransformer):
    """Makes the code set an item of `hits` for each entry of `places`."""

    def __init__(self, source: str) -> None:
        self.lines = source.splitlines()
        self.places: list[str] = []

    def place(self, node: ast.AST, what: str) -> int:
        self.places.append(f"{what}: {self.lines[node.lineno - 1].strip()}")
        return len(self.places) - 1

    def watched(self, test: ast.expr) -> ast.expr:
        """The truth of `test`, with a probe for each outcome."""
        true, false = (self.place(test, f"never {outcome}: {ast.unparse(test)}, in") for outcome in ("true", "false"))
        probe = ast.parse(f"(hits[{true}] or hit({true})) if ... else not (hits[{false}] or hit({false}))", mode="eval")
        assert isinstance(probe.body, ast.IfExp)
        probe.body.test = test
        return probe.body

    def probed(self, statements: list[ast.stmt]) -> Iterator[ast.stmt]:
        for statement in statements:
            if not isinstance(statement, ast.ImportFrom):
                yield ast.parse(f"hits[{self.place(statement, 'never run')}] = True").body[0]
            yield statement

    def visit(self, node: ast.AST) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node, (ast.If, ast.While, ast.IfExp)):
            node.test = self.watched(node.test)
        elif isinstance(node, ast.comprehension):
            node.ifs = [self.watched(test) for test in node.ifs]
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "require":
            node.args[0] = self.watched(node.args[0])
        for name in ("body", "orelse"):
            # The bodies of the module and of classes run with no stream.
            if isinstance(getattr(node, name, None), list) and not isinstance(node, (ast.Module, ast.ClassDef)):
                setattr(node, name, list(self.probed(getattr(node, name))))
        return node


class Ranges:
    """Stands in for `in_range`."""

    def __init__(self, in_range: Callable[[str, int, int, int], int]) -> None:
        self.in_range = in_range
        self.elements: set[str] = set()
        self.reached: set[str] = set()

    def __call__(self, element: str, value: int, low: int, high: int) -> int:
        if high < 2**64 - 1:  # Any other is just a number.
            self.elements.add(element)
        if not low < value < high:
            ends = {"lowest": value == low, "highest": value == high, "outside": not low <= value <= high}
            self.reached.update(f"{element} {end}" for end, is_there in ends.items() if is_there)
        return self.in_range(element, value, low, high)

    def missed(self) -> list[str]:
        wanted = {f"{element} {end}" for element in self.elements for end in ("lowest", "highest", "outside")}
        excused = UNREACHABLE_ENDS | {f"{element} outside" for element in ALWAYS_IN_RANGE}
        return [f"never reached: {end}" for end in sorted(wanted - self.reached - excused)] + [
            f"excused for nothing: {end}" for end in sorted(excused - (wanted - self.reached))]


def load_with_probes() -> tuple[Any, list[str]]:
    source = extract.source_of(extract.all_pages())
    probes = Probes(source)
    tree = ast.parse(source)
    ast.fix_missing_locations(probes.visit(tree))
    hits = [False] * len(probes.places)

    def hit(index: int) -> bool:
        hits[index] = True
        return True

    spec = sys.modules["gfc_decoder"] = ModuleType("gfc_decoder")
    vars(spec).update(hits=hits, hit=hit)
    exec(compile(tree, "<the specification>", "exec"), vars(spec))
    return spec, probes.places


def main() -> int:
    spec, places = load_with_probes()
    ranges = spec.in_range = Ranges(spec.in_range)

    def test(listed: tuple[manifest.Entry, Path]) -> tuple[manifest.Entry, str | None]:
        entry, stream = listed
        claim = Claim(None, {error: f"^{error}:" for error in manifest.ERRORS}, names_elements=True)
        return entry, claim.fault(entry, decode(spec, stream.read_bytes()))

    passed = print_table(map(test, manifest.streams()))
    missed = [place for place, is_hit in zip(places, spec.hits) if not is_hit] + ranges.missed()
    for what, kinds in (("statements", ("never run",)), ("branches", ("never true", "never false"))):
        hits = [is_hit for place, is_hit in zip(places, spec.hits) if place.startswith(kinds)]
        print(f"{sum(hits)} of {len(hits)} {what}")
    print(f"{len(ranges.elements)} elements with a range", *missed, sep="\n")
    return 0 if passed and not missed else 1


if __name__ == "__main__":
    sys.exit(main())
