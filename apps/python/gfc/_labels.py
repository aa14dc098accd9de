"""What a frame carries beside its samples: the times, names and metadata that the caller gives."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from . import _axes
from ._description import Description, Timing
from ._options import Options

NAMES_TAG = "name"
PATHS_TAG = "path"
# These have keywords of their own.
OWN_TAGS = {_axes.TAG: "axes", NAMES_TAG: "names", PATHS_TAG: "names", "fnum": "names", "nord": "no_reading"}
_NANOSECONDS = 10**9


def _rate(fps: object) -> Fraction:
    try:
        # As text, 29.97 is what was meant and not the nearest float.
        rate = Fraction(str(fps)).limit_denominator(10**6)
    except (ValueError, ZeroDivisionError):
        rate = Fraction(0)
    if not 0 < rate.numerator < 2**31:
        raise ValueError(f'fps= takes a rate above 0, such as 30, 29.97 or "30000/1001", not {fps!r}')
    return rate


def timings(options: Options, frames: int) -> list[Timing]:
    """One for each frame, or none."""
    if "fps" in options:
        tick = 1 / _rate(options["fps"])
        return [Timing(tick, frame, 1) for frame in range(frames)]
    if "timestamps" not in options:
        return []
    seconds = np.atleast_1d(options["timestamps"])
    if seconds.dtype.kind not in "fiu":
        raise TypeError(f"timestamps= takes seconds as numbers, not {seconds.dtype}")
    if seconds.shape != (frames,):
        raise ValueError(f"timestamps= takes one time for each of the {frames} frames, not the shape {seconds.shape}")
    if not (abs(seconds.astype(np.float64)) < 2**62 / _NANOSECONDS).all():
        raise ValueError("timestamps= takes seconds, which are finite and within 146 years of 0")
    starts = [round(Fraction(str(time)) * _NANOSECONDS) for time in seconds]
    tick_size = math.gcd(_NANOSECONDS, *starts)
    return [Timing(Fraction(tick_size, _NANOSECONDS), start // tick_size, max(end - start, 0) // tick_size)
            for start, end in zip(starts, starts[1:] + starts[-1:])]


def checked_names(options: Options, views: int) -> list[str]:
    """One for each present view of each frame, or none."""
    if "names" not in options:
        return []
    names = [options["names"]] if isinstance(options["names"], str) else list(options["names"])
    if not all(isinstance(name, str) for name in names):
        raise TypeError("names= takes a list of strings")
    if len(names) != views or len(set(names)) != views:
        raise ValueError(f"names= takes {views} different names, one for each view, not {len(set(names))}")
    for name in names:
        parts = name.split("/")
        if not name.isprintable() or any(part in ("", ".", "..") or len(part.encode()) > 255 for part in parts):
            raise ValueError(f"names= takes printable paths that stay inside a folder, not {name!r}")
    return names


def set_names(description: Description, names: list[str], is_sequence: bool) -> None:
    folders = 1 if description.grid[0] > 1 else 0
    are_paths = is_sequence or any(name.count("/") != folders for name in names)
    description.set_block(PATHS_TAG if are_paths else NAMES_TAG, "".join(name + "\0" for name in names).encode())


def set_metadata(description: Description, options: Options) -> None:
    metadata = options.get("metadata", {})
    if not isinstance(metadata, Mapping):
        raise TypeError('metadata= takes a dict of bytes under tags of four characters, such as {"pose": b"..."}')
    for tag, data in metadata.items():
        if not isinstance(tag, str) or not isinstance(data, (bytes, bytearray, memoryview)):
            raise TypeError(f"metadata= takes bytes under strings, not {type(data).__name__} under {tag!r}")
        if "\0" in tag:
            raise ValueError(f"{tag!r} is no tag for metadata=")
        if tag in OWN_TAGS:
            raise ValueError(f"the tag {tag!r} is set by {OWN_TAGS[tag]}=, not by metadata=")
        description.set_block(tag, bytes(data))
