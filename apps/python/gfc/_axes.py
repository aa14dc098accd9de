"""The letters that name an array's axes, and the chunk that keeps them (spec/metadata.md)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

Samples = npt.NDArray[Any]

# Frames, slabs, rows and columns of the grid, height, width, channels.
ALL = "tsuvhwc"
MAX_CHANNELS = 4
TAG = "axes"
_BITS = "uvhwc"
LEGEND = "t frames, s slabs, u and v rows and columns of views, h height, w width, c channels"
_READINGS = {
    3: '"thw" for a grey video, "vhw" for a row of views, or "chw" for channels first',
    4: '"thwc" for a video, or "vhwc" for a row of views',
    5: '"uvchw" for channels before the height, or "tuvhw" for grey light fields in time',
    6: '"tuvhwc" for light fields in time, or "suvhwc" for slabs',
    7: '"tsuvhwc"',
}


def _are_legal(axes: str) -> bool:
    return len(set(axes)) == len(axes) and {"h", "w"} <= set(axes) <= set(ALL)


def check_shape(shape: tuple[int, ...]) -> None:
    if not 2 <= len(shape) <= len(ALL):
        raise ValueError(f"an array of shape {shape} is no picture or light field: that takes 2 to {len(ALL)} axes")
    if 0 in shape:
        raise ValueError(f"an array of shape {shape} is empty")


def axes_of(shape: tuple[int, ...], given: object) -> str:
    """Checks the letters that were given, or finds those of a shape that can mean only one thing."""
    check_shape(shape)
    if given is None:
        may_be_channels = shape[-1] <= MAX_CHANNELS
        if len(shape) == 2 or len(shape) in ((3, 5) if may_be_channels else (4,)):
            return {2: "hw", 3: "hwc", 4: "uvhw", 5: "uvhwc"}[len(shape)]
        cause = "is ambiguous" if may_be_channels else f"does not end in 1 to {MAX_CHANNELS} channels"
        raise ValueError(f"the shape {shape} {cause}; give axes=, such as {_READINGS[len(shape)]}")
    if not isinstance(given, str):
        raise TypeError(f'axes= takes letters such as "thwc", not {given!r}')
    axes = given.lower()
    if not _are_legal(axes):
        raise ValueError(f"axes={given!r} must have h and w, and each letter at most once: {LEGEND}")
    if len(axes) != len(shape):
        raise ValueError(f"axes={given!r} names {len(axes)} axes, but the shape is {shape}")
    return axes


def arranged(array: Samples, axes: str, wanted: str = ALL) -> Samples:
    """A view of the array with the wanted axes, of which those that it lacks have a length of 1."""
    ordered = array.transpose([axes.index(letter) for letter in wanted if letter in axes])
    return ordered[tuple(slice(None) if letter in axes else np.newaxis for letter in wanted)]


def in_order(letters: str) -> str:
    return "".join(letter for letter in ALL if letter in letters)


def _usual_bits(sizes: Mapping[str, int]) -> str:
    return _BITS if sizes["s"] * sizes["u"] * sizes["v"] > 1 else "hwc" if sizes["c"] > 1 else "hw"


def from_chunk(chunk: bytes, sizes: Mapping[str, int]) -> str:
    needed = "".join(letter for letter in ALL if sizes[letter] > 1) + "hw"
    letters = chunk[1:].partition(b"\0")[0].decode("ascii", "replace")
    # Joined files have frames that none of them knew of.
    letters = "t" + letters if sizes["t"] > 1 and "t" not in letters else letters
    if _are_legal(letters) and set(needed) <= set(letters):
        return letters
    stated = "".join(letter for bit, letter in enumerate(_BITS) if chunk[0] >> bit & 1) if chunk else _usual_bits(sizes)
    return in_order(stated + needed)


def to_chunk(axes: str, sizes: Mapping[str, int]) -> bytes:
    """The shortest chunk from which the axes return."""
    bits = bytes([sum(1 << bit for bit, letter in enumerate(_BITS) if letter in axes)])
    return next((chunk for chunk in (b"", bits) if from_chunk(chunk, sizes) == axes), bits + axes.encode() + b"\0")
