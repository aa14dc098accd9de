"""NumPy's basic indexing, as ranges of frames, views, pixels and channels; and the array that receives them."""

import ctypes
import itertools
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _axes, _images
from ._axes import Samples
from ._decoder import Window
from ._description import Description, Layer
from ._errors import check
from ._native import Sample, codec


def _integer(item: Any, axis: int, size: int) -> int:
    try:
        if isinstance(item, (bool, np.bool_)) or np.ndim(item) != 0:
            raise TypeError
        index = operator.index(item)
    except (TypeError, ValueError):
        raise IndexError(f"a GFC array takes integers, slices, ... and None as indices, not {type(item).__name__}; "
                         "decode a slice first, and index that") from None
    if not -size <= index < size:
        raise IndexError(f"index {index} is out of bounds for axis {axis} with size {size}")
    return index % size


def _parse(key: object, shape: Sequence[int]) -> tuple[list[range], list[int], bool]:
    """A range for each axis, the shape of the result, and whether that is a scalar."""
    items = list(key) if isinstance(key, tuple) else [key]
    dots = [at for at, item in enumerate(items) if item is Ellipsis]
    given = sum(item is not None for item in items) - len(dots)
    if len(dots) > 1:
        raise IndexError("an index can have only one ellipsis")
    if given > len(shape):
        raise IndexError(f"too many indices: the array has {len(shape)} axes, but {given} were indexed")
    at = dots[0] if dots else len(items)
    items[at:at + 1] = [slice(None)] * (len(shape) - given)
    ranges: list[range] = []
    result = []
    for item in items:
        if item is None:
            result.append(1)
        elif isinstance(item, slice):
            ranges.append(range(shape[len(ranges)])[item])
            result.append(len(ranges[-1]))
        else:
            index = _integer(item, len(ranges), shape[len(ranges)])
            ranges.append(range(index, index + 1))
    return ranges, result, not result and not dots


def shape_of_part(key: object, shape: Sequence[int]) -> tuple[int, ...]:
    return tuple(_parse(key, shape)[1])


def _slice_of(indices: range, origin: int) -> slice:
    return slice(indices[0] - origin, indices[-1] - origin + 1, indices.step)


def _copy_out(view: int, channels: Sequence[int], samples: Samples) -> None:
    address, (row_stride, pixel_stride, channel_stride) = samples.ctypes.data, samples.strides
    for index, channel in enumerate(channels):
        check(codec.gfc_view_get_channel(view, channel, address + index * channel_stride, samples.itemsize,
                                         pixel_stride, row_stride), "the view lacks a channel")


class Selection:
    """A part of the views, or of their attached depth. What no view fills stays 0."""

    def __init__(self, key: object, axes: str, shape: Sequence[int], dtype: np.dtype[Any], is_attached: bool) -> None:
        ranges, result_shape, self._is_scalar = _parse(key, shape)
        self.is_attached = is_attached
        self._result = np.zeros(result_shape, dtype)
        samples = _axes.arranged(self._result.reshape([len(indices) for indices in ranges]), axes)
        every = [ranges[axes.index(letter)] if letter in axes else range(1) for letter in _axes.ALL]
        # From here on all ranges rise, and the samples run backwards where the index does.
        self._samples = samples[tuple(slice(None, None, -1 if indices.step < 0 else 1) for indices in every)]
        every = [indices[::-1] if indices.step < 0 else indices for indices in every]
        self.frames = every[0] if self._result.size else range(0)
        self._grid_ranges = every[1:4]
        self._rows, self._columns, self._channels = every[4:]

    @property
    def result(self) -> Any:
        return self._result[()] if self._is_scalar else self._result

    @property
    def window(self) -> Window:
        rows, columns = self._rows, self._columns
        return columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1

    def places(self, grid: tuple[int, int, int]) -> dict[int, tuple[int, ...]]:
        """For the position of each view that is wanted, its index among those."""
        slabs, rows, columns = (list(enumerate(indices)) for indices in self._grid_ranges)
        return {(slab * grid[1] + row) * grid[2] + column: (i, j, k)
                for (i, slab), (j, row), (k, column) in itertools.product(slabs, rows, columns)}

    def take(self, frame: int, place: tuple[int, ...], description: Description, layer: Layer, view: int) -> None:
        target = self._samples[(self.frames.index(frame), *place)]
        channels = [layer.first_channel + channel for channel in self._channels]
        if layer.is_yuv:
            left, top, samples = 0, 0, _images.rgb_of_view(description, view)[..., channels]
        else:
            window = [ctypes.c_uint32() for _ in range(4)]
            check(codec.gfc_view_window(view, channels[0], *map(ctypes.byref, window)), "the view lacks a channel")
            left, top, width, height = (side.value for side in window)
            if (left, top, width, height) == self.window and target.shape[:2] == (height, width) \
                    and target.dtype == layer.stored_dtype:
                return _copy_out(view, channels, target)
            samples = np.empty((height, width, len(channels)), layer.stored_dtype)
            _copy_out(view, channels, samples)
        samples = samples[_slice_of(self._rows, top), _slice_of(self._columns, left)]
        is_in_steps = layer.step and layer.sample == Sample.UNSIGNED
        target[...] = samples.astype(np.float64) * layer.step if is_in_steps else samples
