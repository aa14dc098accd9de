"""All that a frame says about itself, apart from its samples."""

import ctypes
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import check
from ._native import ColourModel, Depth, Property, RealProperty, Sample, bytes_at, codec, own

_TYPED: dict[int, np.dtype[Any]] = {sample: np.dtype(sample.name.lower()) for sample in Sample if sample}
_UNSIGNED_MAXIMA = {"bool": 1, "uint8": 255, "uint16": 65535}
TYPE_NAMES = [*_UNSIGNED_MAXIMA, *map(str, _TYPED.values())]
MAX_GRID_SIDE = 256


def check_dtype(dtype: np.dtype[Any], name: str) -> None:
    if dtype.name in TYPE_NAMES:
        return
    if dtype.kind not in "fiu":
        raise TypeError(f"{name} has the type {dtype}; GFC stores {', '.join(TYPE_NAMES)}")
    narrower = {"f": "float32", "i": "int32", "u": "uint32"}[dtype.kind]
    raise TypeError(f"{name} has the type {dtype.name}, which GFC cannot keep to the bit; cast it, as with "
                    f"{name}.astype(numpy.{narrower})")


@dataclass(frozen=True)
class Layer:
    """The form of a frame's views, or of the depth that is attached to them."""

    height: int
    width: int
    channels: int
    sample: int
    max_value: int  # Of unsigned samples.
    step: float = 0  # Unsigned samples stand for floats, which are this many times as large.
    is_yuv: bool = False
    first_channel: int = 0

    @classmethod
    def of_samples(cls, height: int, width: int, channels: int, dtype: np.dtype[Any],
                   max_value: int | None = None) -> "Layer":
        largest = _UNSIGNED_MAXIMA.get(dtype.name)
        if largest is None and max_value is not None:
            raise ValueError(f"max_value= is for uint8 and uint16, not {dtype.name}")
        sample = Sample.UNSIGNED if largest else Sample[dtype.name.upper()]
        layer = cls(height, width, channels, sample, (largest or 65535) if max_value is None else max_value)
        if max_value is not None and not 1 <= max_value <= (largest or 0):
            raise ValueError(f"max_value={max_value} lies outside the range of {dtype.name}")
        if layer.dtype.name != dtype.name:
            raise ValueError(f"with max_value={max_value}, the samples would return as {layer.dtype}; cast them to it")
        return layer

    @property
    def stored_dtype(self) -> np.dtype[Any]:
        if self.sample != Sample.UNSIGNED:
            return _TYPED[self.sample]
        return np.dtype(next(name for name, largest in _UNSIGNED_MAXIMA.items() if self.max_value <= largest))

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float32) if self.step else self.stored_dtype

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.height, self.width, self.channels


@dataclass(frozen=True)
class Timing:
    tick: Fraction  # In seconds.
    start: int
    duration: int  # 0 if it is not known.


class Description:
    def __init__(self, borrowed: int | None = None) -> None:
        self.pointer = borrowed or own(self, codec.gfc_description_create(), codec.gfc_description_destroy)

    def __getitem__(self, name: Property) -> int:
        return int(codec.gfc_description_get(self.pointer, name))

    def __setitem__(self, name: Property, value: int) -> None:
        check(codec.gfc_description_set(self.pointer, name, value),
              f"{value} is out of range for the {name.name.lower().replace('_', ' ')}")

    def real(self, name: RealProperty) -> float:
        return float(codec.gfc_description_get_real(self.pointer, name))

    def set_real(self, name: RealProperty, value: float) -> None:
        check(codec.gfc_description_set_real(self.pointer, name, value), f"{value} is out of range")

    @property
    def grid(self) -> tuple[int, int, int]:
        return self[Property.SLABS], self[Property.ROWS], self[Property.COLUMNS]

    def set_grid(self, grid: Sequence[int]) -> None:
        for name, size in zip((Property.SLABS, Property.ROWS, Property.COLUMNS), grid):
            if size > MAX_GRID_SIDE:
                raise ValueError(f"a grid of views has at most {MAX_GRID_SIDE} {name.name.lower()}, not {size}; "
                                 "if that axis means something else, give axes=")
            self[name] = size

    @property
    def gaps(self) -> frozenset[int]:
        positions = range(math.prod(self.grid))
        if codec.gfc_description_view_count(self.pointer) == len(positions):
            return frozenset()
        return frozenset(at for at in positions if not codec.gfc_description_is_present(self.pointer, at))

    def set_present(self, present: Iterable[object]) -> None:
        for position, is_present in enumerate(present):
            check(codec.gfc_description_set_present(self.pointer, position, bool(is_present)), "no such position")

    def has_depth(self, position: int) -> bool:
        return bool(codec.gfc_description_has_depth(self.pointer, position))

    @property
    def views(self) -> Layer:
        model = self[Property.COLOUR_MODEL]
        step = self.real(RealProperty.DEPTH_FLOAT_STEP) if self[Property.DEPTH] == Depth.ONLY else 0
        return Layer(self[Property.HEIGHT], self[Property.WIDTH],
                     (1 if model == ColourModel.GREY else 3) + self[Property.HAS_ALPHA], self[Property.SAMPLE_TYPE],
                     self[Property.MAX_VALUE], step, model == ColourModel.YUV)

    def set_views(self, layer: Layer) -> None:
        self[Property.HEIGHT] = layer.height
        self[Property.WIDTH] = layer.width
        self[Property.COLOUR_MODEL] = ColourModel.GREY if layer.channels < 3 else ColourModel.RGB
        self[Property.HAS_ALPHA] = layer.channels % 2 == 0
        self[Property.MAX_VALUE] = layer.max_value
        self[Property.SAMPLE_TYPE] = layer.sample

    @property
    def attached(self) -> Layer | None:
        if self[Property.DEPTH] != Depth.ATTACHED:
            return None
        views = self.views
        return Layer(self[Property.ATTACHED_HEIGHT] or views.height, self[Property.ATTACHED_WIDTH] or views.width, 1,
                     self[Property.ATTACHED_SAMPLE_TYPE], self[Property.ATTACHED_MAX_VALUE],
                     self.real(RealProperty.DEPTH_FLOAT_STEP), first_channel=views.channels)

    def set_attached(self, layer: Layer) -> None:
        self[Property.ATTACHED_HEIGHT] = layer.height
        self[Property.ATTACHED_WIDTH] = layer.width
        self[Property.ATTACHED_MAX_VALUE] = layer.max_value
        self[Property.ATTACHED_SAMPLE_TYPE] = layer.sample

    def set_no_reading(self, values: Sequence[float]) -> None:
        # A null pointer would restore the default, so the array is never empty.
        array = (ctypes.c_double * (len(values) + 1))(*values)
        check(codec.gfc_description_set_no_reading(self.pointer, array, len(values)),
              "no_reading= takes at most 8 finite numbers")

    def block(self, tag: str) -> bytes:
        size = ctypes.c_size_t()
        address = codec.gfc_description_metadata(self.pointer, tag.encode("latin-1"), ctypes.byref(size))
        return bytes(bytes_at(address, size.value))

    def blocks(self) -> dict[str, bytes]:
        found: dict[str, bytes] = {}
        while tag := codec.gfc_description_metadata_tag(self.pointer, len(found)):
            found[tag.decode("latin-1")] = self.block(tag.decode("latin-1"))
        return found

    def set_block(self, tag: str, data: bytes) -> None:
        check(codec.gfc_description_set_metadata(self.pointer, tag.encode(), data, len(data)),
              f"{tag!r} is no tag for metadata=: that takes four characters, the first a lower-case letter, other than "
              "colr, dpth and time")

    @property
    def timing(self) -> Timing | None:
        """That of the first view."""
        numerator, denominator, duration = ctypes.c_uint32(), ctypes.c_uint32(), ctypes.c_int64()
        starts = codec.gfc_description_timing(self.pointer, *map(ctypes.byref, (numerator, denominator, duration)))
        if not starts:
            return None
        tick = Fraction(numerator.value, denominator.value)
        return Timing(tick, ctypes.c_int64.from_address(starts).value, duration.value)

    def set_timing(self, timing: Timing) -> None:
        count = codec.gfc_description_view_count(self.pointer)
        starts = (ctypes.c_int64 * count)(*[timing.start] * count)
        check(codec.gfc_description_set_timing(self.pointer, timing.tick.numerator, timing.tick.denominator, starts,
                                               count, timing.duration), "the timing is out of range")
