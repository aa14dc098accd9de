"""Streams with sample maps, words and nested depth. Any bytes are valid words, so theirs are random."""
import functools
import random

from dice import Blank
from framing import Stream, chunk, folded, head_of, index_of, sized, unit_of, varints
from made_streams import SEGMENT, faults, reals
from roller import Recipe, Roller

UNSIGNED, INT8, INT16, UINT32, INT32, FLOAT16, FLOAT32 = range(7)
LINEAR, CURVE, TABLE, HALVES = range(4)


def noise(seed: int, size: int) -> bytes:
    return random.Random(seed).randbytes(size)


@functools.cache
def exact_view(top: int, alpha: int = 0) -> bytes:
    """Of 6x4 random samples."""
    roller, blank = Roller(Recipe("codes", "", {"exact_level": 0, "exact_tools": 0}, surprise=1)), Blank()
    roller.spec.decode_exact_view(blank, roller.spec.Format(6, 4, 0, 0, 0, alpha, top), [])
    return blank.data()


def header(width: int, height: int, *mode: int, model: int = 0, alpha: int = 0, top: int = 65535,
           grid: tuple[int, ...] = (1, 1, 1)) -> bytes:
    return varints(0, width, height, model, *([0, 0] if model == 2 else []), alpha, top, *grid, *mode)


def linear(origin: int, step: float) -> bytes:
    return varints(LINEAR, folded(origin)) + reals(step)


def curve(origin: int, step: float, octave: int) -> bytes:
    return varints(CURVE, folded(origin)) + reals(step) + varints(octave)


def table(*changes: int) -> bytes:
    return varints(TABLE, len(changes), *map(folded, changes))


def coded(sample_type: int, scales: bytes, specials: tuple[int, ...] = (), holes: int = 0, marks: bytes | None = None,
          top: int = 65535, alpha: int = 0, view: bytes = b"") -> bytes:
    """Random codes in the exact mode."""
    mapping = varints(sample_type, 0, len(specials), *specials, holes, marks is not None) + scales
    segment = (b"" if marks is None else sized(marks)) + (view or exact_view(top, alpha))
    return unit_of(header(6, 4, 1, 0, top=top, alpha=alpha), [segment], chunk("SMPL", mapping))


def words(sample_type: int, grain: int, precision: int, strays: int, data: bytes, *chunks: bytes,
          size: tuple[int, int] = (9, 6), model: int = 0, alpha: int = 0) -> bytes:
    return unit_of(header(*size, 6, model=model, alpha=alpha), [varints(folded(grain), precision, strays) + data],
                   chunk("SMPL", varints(sample_type, 1) + reals(0)), *chunks)


def with_map(*fields: int, model: int = 0) -> bytes:
    return unit_of(header(2, 2, 1, 0, model=model), [b""], chunk("SMPL", varints(*fields)))


def nesting(fields: tuple[int, ...], nested: bytes | None, *chunks: bytes) -> bytes:
    return unit_of(header(3, 2, 0, top=255), [(b"" if nested is None else sized(nested)) + SEGMENT],
                   chunk("DMAP", varints(*fields)), *chunks)


DEPTH = chunk("dpth", reals(0, 0, 0))
FLOAT_MAP = words(FLOAT32, -20, 24, 1, noise(1, 60), DEPTH, size=(2, 3))
BIT_MAP = unit_of(header(1, 1, 1, 0, top=1), [varints(0, 8, 0) + b"\x27"], DEPTH)
HIGH_CODES = varints(0, 8, 0) + b"\xff" * 2 + noise(5, 60)
HUGE = [chunk("HEAD", header(1, 1, 0)), chunk("DMAP", varints(2**24, 2**24, 0, 1, 0, 0)),
        chunk("INDX", index_of([b"?"]))]

TYPED_STREAMS = [
    Stream("typed-linear", "linear scales of every type, which run into the ends of their ranges",
           b"".join(coded(kind, linear(-30000, step)) for kind in range(7) for step in (2.5e-9, 0.5, 1e5, 1e308))
           + coded(INT32, linear(-2**52, 2**-22))
           + coded(FLOAT32, linear(2**52, 1e-60)) + coded(FLOAT16, linear(0, 0))),
    Stream("typed-curve", "the transfer curve, with a scale for alpha",
           coded(FLOAT32, curve(-30000, 1e-9, 256) + linear(0, 1 / 65535), alpha=1)
           + coded(FLOAT16, curve(-65535, 1e-8, 8192)) + coded(UINT32, curve(65535, 1e-9, 5000))),
    Stream("typed-tables", "tables that wrap around, and halves",
           coded(FLOAT32, table(-2**31, 2**31 - 1, 5, 7), top=3) + coded(INT8, table(300))
           + coded(FLOAT16, varints(HALVES)) + coded(FLOAT16, varints(HALVES), view=HIGH_CODES)),
    Stream("typed-specials", "holes, marks, and the neighbours of special words",
           coded(FLOAT32, linear(-2, 1), (0x7FC00000, 0, 0x3F800000, 2**32 - 1), 1, exact_view(4), top=4)
           + coded(INT16, linear(-2, 1), (65535, 0, 1), 0, b"", top=4)
           + coded(FLOAT16, linear(-1, 1), (0, 0xBC00, 0x3C00), top=2)
           + coded(UINT32, linear(0, 1), tuple(range(255)), 0, exact_view(255), top=300)),
    Stream("holes-not-zero", "unsigned samples whose holes are their maximum",
           coded(UNSIGNED, linear(3, 1), (7,), 1, top=7)),
    Stream("typed-words", "random words of every type, on fine and coarse lattices",
           b"".join(words(kind, grain, precision, kind % 2, noise(kind + precision, 400))
                    for kind, grain, precision in [
                        (INT8, 0, 7), (INT16, -1, 3), (UINT32, 0, 32), (INT32, 2, 20), (FLOAT16, -24, 11),
                        (FLOAT32, -149, 24), (FLOAT32, 127, 1), (FLOAT32, -40, 2)])),
    Stream("typed-words-guides", "four channels of words, with strays",
           words(FLOAT32, -30, 24, 1, noise(3, 900), size=(18, 4), model=1, alpha=1)),
    Stream("typed-words-ends", "words at the ends of the lattice",
           b"".join(words(FLOAT32, -20, precision, 0, noise(seed, 1) * 40 + noise(seed, 200), size=(5, 3))
                    for seed in range(4) for precision in (1, 24)) + words(FLOAT32, 0, 8, 0, b"", size=(5, 3))),
    Stream("typed-words-parts", "two parts of words, mostly strays",
           words(FLOAT16, 0, 11, 1, sized(b"") + noise(4, 20), size=(1026, 1))),
    Stream("typed-nested-depth", "depth of its own size and type, and none",
           nesting((2, 3, FLOAT32, 65535, 0, 0), FLOAT_MAP) + nesting((1, 1, UNSIGNED, 1, 1, 0, 0), BIT_MAP)
           + nesting((1, 1, UNSIGNED, 1, 0, 1), None)),
    Stream("head-typed-depth", "a valid head of the largest depth map, without its body", head_of(HUGE, 1),
           "segment ends"),
    *faults(
        "invalid-typed",
        ("no-map", "words without SMPL", unit_of(header(1, 1, 6), [b""]), "needs SMPL"),
        ("yuv", "a sample map for YUV", with_map(0, model=2), "YUV has no"),
        ("both-depths", "DPTH beside DMAP", nesting((1, 1, 0, 1, 0, 1), None, chunk("DPTH", varints(1, 1, 0))),
         "not both"),
        ("nested-size", "a map of another size", nesting((3, 2, FLOAT32, 65535, 0, 0), FLOAT_MAP), "DMAP announces"),
        ("nested-end", "a byte after a map", nesting((1, 1, UNSIGNED, 1, 0, 0), BIT_MAP + b"?"), "DMAP announces"),
        *((element.replace("_", "-"), f"{element} is out of range", data, element) for element, data in [
            ("sample_type", with_map(7)), ("has_bound", with_map(1, 2)), ("special_count", with_map(1, 0, 256)),
            ("special", with_map(INT8, 0, 1, 256)), ("has_holes", with_map(1, 0, 0, 1)),
            ("has_marks", with_map(1, 0, 0, 0, 1)), ("scale_kind", coded(FLOAT32, varints(HALVES))),
            ("scale_origin", coded(INT8, linear(2**52 + 1, 1))), ("octave_codes", coded(INT8, curve(0, 1, 255))),
            ("table_size", coded(INT8, table())), ("table_change", coded(INT8, table(2**31))),
            ("word_grain", words(INT8, 128, 1, 0, b"")), ("word_precision", words(INT8, 0, 0, 0, b"")),
            ("has_strays", words(INT8, 0, 1, 2, b"")), ("depth_width", nesting((0,), None)),
            ("depth_height", nesting((1, 0), None)), ("depth_type", nesting((1, 1, 7), None)),
            ("lacking_depth", nesting((1, 1, 0, 1, 0, 2), None))])),
]
