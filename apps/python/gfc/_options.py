"""The keywords of encoding and decoding: their types, their checks, and the library's settings that they stand for."""

import difflib
import itertools
import math
import numbers
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, TypedDict

import numpy as np
import numpy.typing as npt

from ._native import DecoderOption, EncoderOption, codec
from ._task import Progress


class EncodeOptions(TypedDict, total=False):
    """The keywords of gfc.encode and gfc.write. Up to `axes`, they are the options of the command `gfc encode`."""

    qp: float
    psnr: float
    bpp: float
    lossless: bool
    max_error: float
    mos: float
    fast_decode: bool
    regions: bool
    tune: Literal["psnr", "perceptual"]
    exact_alpha: bool
    effort: int
    mode: str
    profile: Literal["core", "full", "extended"]
    access_bound: int | Literal["none"]
    even_quality: bool
    dictionaries: int
    background: Literal["auto", "none"] | int | Sequence[int]
    toolset: Literal["dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft"]
    no_graph: bool
    depth: bool
    with_depth: npt.ArrayLike | None
    depth_max_error: float
    depth_qp: float
    depth_unit: float | None
    depth_step: float
    no_reading: float | Sequence[float] | Literal["none"]
    views: Sequence[npt.ArrayLike]
    disparity_scale: float
    dont_care: float
    fps: float | Fraction | str | None
    group: int
    low_delay: bool
    threads: int
    max_total_memory: int
    axes: str | None
    max_value: int | None
    present: npt.ArrayLike | None
    names: Sequence[str] | None
    metadata: Mapping[str, bytes] | None
    timestamps: npt.ArrayLike | None
    progress: Progress | None


class DecodeOptions(TypedDict, total=False):
    """The keywords that every function which decodes takes. But for `progress`, they are options of `gfc decode`."""

    threads: int
    salvage: bool
    max_pixels: int
    max_total_pixels: int
    max_views: int
    max_metadata: int
    max_memory: int
    max_work: int
    max_total_memory: int
    progress: Progress | None


Options = Mapping[str, Any]

TARGETS = ("qp", "psnr", "bpp", "mos", "lossless", "max_error")

NUMBERS = {
    "qp": EncoderOption.QP,
    "psnr": EncoderOption.PSNR,
    "bpp": EncoderOption.BPP,
    "mos": EncoderOption.MOS,
    "max_error": EncoderOption.TOLERANCE,
    "effort": EncoderOption.EFFORT,
    "access_bound": EncoderOption.ACCESS_BOUND,
    "dictionaries": EncoderOption.DICTIONARIES,
    "depth_max_error": EncoderOption.ATTACHED_TOLERANCE,
    "depth_qp": EncoderOption.ATTACHED_QP,
    "dont_care": EncoderOption.DONT_CARE_THRESHOLD,
    "group": EncoderOption.GROUP_FRAMES,
    "threads": EncoderOption.THREADS,
    "max_total_memory": EncoderOption.MAX_TOTAL_MEMORY,
}

# With the value that True stands for.
FLAGS = {
    "lossless": (EncoderOption.TOLERANCE, 0),
    "fast_decode": (EncoderOption.FAST_DECODE, 1),
    "regions": (EncoderOption.REGIONS, 1),
    "exact_alpha": (EncoderOption.EXACT_ALPHA, 1),
    "even_quality": (EncoderOption.EVEN_QUALITY, 1),
    "low_delay": (EncoderOption.LOW_DELAY, 1),
    "no_graph": (EncoderOption.GRAPHS, 0),
}

MODES: list[str] = [name.decode() for name in itertools.takewhile(bool, map(codec.gfc_mode_name, itertools.count()))]

# With the value of the first word.
CHOICES = {
    "mode": (EncoderOption.MODE, 0, MODES),
    "tune": (EncoderOption.TUNE, 0, ["psnr", "perceptual"]),
    "profile": (EncoderOption.PROFILE, 0, ["core", "full", "extended"]),
    "toolset": (EncoderOption.TOOLSET, 1, ["dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft"]),
}

_EXCLUSIONS = [
    (TARGETS, "each sets the quality, so choose one"),
    (("depth_qp", "depth_max_error"), "each sets the quality of the depth, so choose one"),
    (("depth", "with_depth"), "the array is either depth, or colour with depth beside it"),
    (("toolset", "no_graph"), "a toolset says which graphs to use"),
    (("fps", "timestamps"), "each gives the times of the frames, so choose one"),
]

# Each keyword on the left needs one on the right.
_NEEDS = [
    (("depth_qp", "depth_max_error"), ("with_depth",)),
    (("depth_unit", "depth_step", "no_reading"), ("depth", "with_depth")),
    (("views",), ("depth",)),
    (("views",), ("disparity_scale",)),
    (("views",), ("qp", "psnr", "bpp")),
    (("disparity_scale", "dont_care"), ("views",)),
]


def number(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(f"{name}= takes a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name}= takes a finite number, not {value}")
    return float(value)


def positive(name: str, value: object) -> float:
    if number(name, value) <= 0:
        raise ValueError(f"{name}= takes a number above 0, not {value}")
    return number(name, value)


def whole(name: str, value: object) -> int:
    if not number(name, value).is_integer():
        raise ValueError(f"{name}= takes a whole number, not {value}")
    return int(number(name, value))


def items(name: str, value: object, form: str, count: int) -> list[Any]:
    if not isinstance(value, (tuple, list, np.ndarray)) or len(value) != count:
        raise TypeError(f"{name}= takes {form}")
    return list(value)


def _given(options: Options, known: Collection[str], flags: Collection[str]) -> dict[str, Any]:
    """Leaves out what stands for the default: None, and False for a flag."""
    for name, value in options.items():
        if name not in known:
            hint = "".join(f"; did you mean {near}=?" for near in difflib.get_close_matches(name, list(known), 1, 0.75))
            raise TypeError(f"there is no option {name}={hint}")
        if name in flags and not (value is None or isinstance(value, (int, np.bool_)) and value in (0, 1)):
            hint = "; with_depth= takes a map to keep beside colour" if name == "depth" else f", not {value!r}"
            raise TypeError(f"{name}= takes True or False{hint}")
        if name == "progress" and not (value is None or callable(value)):
            raise TypeError(f"progress= takes a function of the fraction that is done, not {value!r}")
    return {name: value for name, value in options.items() if value is not None and (name not in flags or value)}


def encoding_options(options: Options) -> dict[str, Any]:
    given = _given(options, EncodeOptions.__annotations__, [*FLAGS, "depth"])
    for names, reason in _EXCLUSIONS:
        if len(rivals := [name for name in names if name in given]) > 1:
            raise ValueError(f"{rivals[0]}= and {rivals[1]}= do not go together: {reason}")
    for names, needed in _NEEDS:
        for name in given.keys() & names:
            if given.keys().isdisjoint(needed):
                raise ValueError(f"{name}= needs {' or '.join(other + '=' for other in needed)}")
    return given


def decoding_options(options: Options) -> dict[str, Any]:
    return _given(options, DecodeOptions.__annotations__, ["salvage"])


def _background(value: object) -> float:
    if isinstance(value, str) and value in ("auto", "none"):
        return -1 if value == "auto" else -2
    form = '"auto", "none", a grey sample or (red, green, blue)'
    samples = [value] * 3 if isinstance(value, numbers.Real) else items("background", value, form, 3)
    red, green, blue = (whole("background", sample) for sample in samples)
    if min(red, green, blue) < 0 or max(red, green, blue) > 65535:
        raise ValueError(f"background= takes samples from 0 to 65535, not {value}")
    return red << 32 | green << 16 | blue


def encoder_setting(name: str, value: object) -> tuple[EncoderOption, float] | None:
    """None for a keyword that describes the samples, and not their coding."""
    if name == "access_bound" and isinstance(value, str) and value == "none":
        return EncoderOption.ACCESS_BOUND, 0
    if name in NUMBERS:
        return NUMBERS[name], number(name, value)
    if name in CHOICES:
        option, first, words = CHOICES[name]
        if not isinstance(value, str) or value.lower() not in words:
            raise ValueError(f"{name}= takes one of {', '.join(words)}, not {value!r}")
        return option, first + words.index(value.lower())
    return (EncoderOption.BACKGROUND, _background(value)) if name == "background" else FLAGS.get(name)


def decoder_settings(options: Options) -> dict[DecoderOption, int]:
    return {DecoderOption[name.upper()]: 1 if name == "salvage" else max(-1, min(whole(name, value), 2**63 - 1))
            for name, value in options.items() if name != "progress"}
