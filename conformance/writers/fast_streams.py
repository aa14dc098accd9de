"""Streams in the fast mode, put together field by field. Any bytes are valid numbers, so theirs are random."""
import random
from typing import Iterable

from framing import Stream, chunk, sized, unit_of, varints
from made_streams import faults

GREY, RGB, YUV = range(3)
PLAIN_CONTEXTS, PATTERN_CONTEXTS = 128, 2672


def number(value: int, order: int = 0) -> str:
    code = f"{value + (1 << order):b}"
    return "0" * (len(code) - 1 - order) + code


def near(change: int, order: int = 0) -> str:
    return number(2 * change - 1 if change > 0 else -2 * change, order)


def fixed(value: int, high: int) -> str:
    return f"{value:0{high.bit_length()}b}" if high else ""


def packed(bits: str) -> bytes:
    return bytes(int(bits[i:i + 8].ljust(8, "0"), 2) for i in range(0, len(bits), 8))


def distribution(main: int, codes: list[int]) -> str:
    changes = (near(code - before, 1) for before, code in zip([0, *codes], codes))
    return near(len(codes), 5) + fixed(main, len(codes)) + "".join(changes)


NARROW, WIDE, CERTAIN = distribution(5, [20] * 11), distribution(87, [16] * 87), distribution(0, [])


def model(contexts: int, *distributions: str, run: int = 7) -> str:
    """The contexts take turns among the distributions, in runs of at most this length."""
    last, starts = len(distributions) - 1, range(0, contexts, run if len(distributions) > 1 else contexts)
    runs = (fixed(i % (last + 1), last) + number(min(starts.step, contexts - start) - 1)
            for i, start in enumerate(starts))
    return fixed(last, 63) + "".join(distributions) + "".join(runs)


def view_header(references: int = 0, band_rows: int = 1, patterns: int = 0, tolerance: int = 0,
                gaps: tuple[int, ...] = (), hole: int = -1) -> str:
    table = "".join(near(gap - before) for before, gap in zip((1, *gaps), gaps))
    return (number(references) + near(band_rows - 1) + str(patterns) + number(tolerance) + number(len(gaps)) + table
            + near(hole + 1))


def weights(values: Iterable[int]) -> str:
    return "1" + "".join(near(value, 3) for value in values)


def segment(header: str = view_header(), probabilities: str = model(PLAIN_CONTEXTS, NARROW), tile: str = "0",
            tiles: int = 1, bands: int = 1, size: int = 40) -> bytes:
    dice = random.Random(header + tile)
    return packed(header) + b"".join(
        sized(packed(probabilities) + b"".join(sized(packed(tile) + dice.randbytes(size)) for _ in range(tiles)))
        for _ in range(bands))


def unit(*segments: bytes, size: tuple[int, int] = (5, 4), form: tuple[int, ...] = (GREY, 0, 255),
         tiling: tuple[int, int] = (3, 0), more: tuple[bytes, ...] = ()) -> bytes:
    """With two segments, the plan's one byte makes the second view lean on the first."""
    grid, plan = ((1, 1, 2, 2), b"\x70") if len(segments) == 2 else ((1, 1, 1), b"")
    return unit_of(varints(0, *size, *form, *grid, 7, 0, *tiling) + plan, list(segments), *more)


def extreme_pair(is_confined: int, shift: int) -> bytes:
    """Two views of 16-bit RGB in four tiles, with wild numbers and weights."""
    dice, wide = random.Random(shift), model(3 * PLAIN_CONTEXTS, WIDE, NARROW)

    def wild(count: int) -> str:
        return "".join(weights(dice.choice((-255, 255, 3)) for _ in range(count + 5 * turn)) for turn in range(3))
    return unit(segment(view_header(), wide, wild(6), 2, 2, 500),
                segment(view_header(1, 65536, 0, shift % 2 * 32767), wide, near(shift) + near(-shift) + wild(14), 4,
                        size=500),
                size=(11, 10), form=(RGB, 0, 65535), tiling=(3, is_confined))


def leaning(header: str, tile: str) -> bytes:
    return unit(segment(), segment(header, tile=tile))


FAST_STREAMS = [
    Stream("limits-fast-filters", "the largest weights, shifts, numbers and tolerance, in bands",
           extreme_pair(0, 255) + extreme_pair(1, 2) + extreme_pair(0, -3)),
    Stream("limits-fast-tables", "the ends of the tables of values and of the distributions",
           unit(segment(view_header(gaps=(1, 1), hole=1)), form=(GREY, 0, 1))
           + unit(segment(view_header(gaps=(256,), hole=0)), tiling=(7, 1))
           + unit(segment(probabilities=model(PLAIN_CONTEXTS, distribution(0, [43, 31, 0, 7]), CERTAIN, run=1)))
           + unit(segment(probabilities=model(PLAIN_CONTEXTS, distribution(4, [43, 31, 19, 7])), size=1))
           + unit(segment(view_header(patterns=1, hole=200), model(PATTERN_CONTEXTS, *[NARROW, WIDE] * 32)))),
    Stream("random-fast-table-reference", "a reference that passes through a table, with ties",
           leaning(view_header(1, gaps=(121, 2, 4, 2, 1, 6)), near(1) + near(0) + weights(range(-7, 7)))),
    *faults("unsupported-fast", ("depth-mode", "exact depth beside fast colour",
                                 unit(b"", more=(chunk("DPTH", varints(1, 1, 0)),)), "depth_mode")),
    *faults(
        "invalid-fast",
        ("long-code", "a code of too many zeros", unit(bytes(3) + b"\xff" * 4), "at most 18 zeros"),
        ("short-header", "a header that ends too early", unit(packed(view_header(band_rows=9))[:1]), "bits ends"),
        *((element.replace("_", "-"), f"{element} is out of range", data, element) for element, data in [
            ("tile_bits", unit(b"", tiling=(8, 0))), ("is_confined", unit(b"", tiling=(3, 2))),
            ("reference_count", unit(segment(view_header(1)))), ("band_rows", unit(segment(view_header(0, 0)))),
            ("tolerance", unit(segment(view_header(tolerance=32768)))),
            ("value_count", unit(segment(view_header(gaps=(1, 1, 1))), form=(GREY, 0, 1))),
            ("table_value", unit(segment(view_header(gaps=(5, 0))))),
            ("hole_symbol", unit(segment(view_header(hole=256)))),
            ("token_count", unit(segment(probabilities=model(1, distribution(0, [0] * 88))))),
            ("main_token", unit(segment(probabilities=model(1, distribution(3, [1, 1]))))),
            ("frequency_code", unit(segment(probabilities=model(1, distribution(0, [44]))))),
            ("main_frequency", unit(segment(probabilities=model(PLAIN_CONTEXTS, distribution(0, [40, 40]))))),
            ("distribution", unit(segment(probabilities=fixed(2, 63) + 3 * CERTAIN + "11"))),
            ("run", unit(segment(probabilities=model(PLAIN_CONTEXTS + 1, CERTAIN)))),
            ("shift", leaning(view_header(1), near(256))), ("weight", unit(segment(tile=weights([-256]))))])),
]
