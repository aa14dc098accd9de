"""From an array to a file."""

import io
from collections.abc import Iterator
from typing import Unpack

import numpy as np
import numpy.typing as npt

from . import _axes, _depth, _labels
from ._axes import Samples
from ._description import Description, Layer, check_dtype
from ._encoder import Encoder, Frame, Write
from ._errors import check
from ._native import codec
from ._options import EncodeOptions, Options, encoding_options, items, whole
from ._output import Target, output


def _as_array(given: npt.ArrayLike, name: str) -> Samples:
    if isinstance(given, np.ma.MaskedArray):
        raise TypeError(f"GFC does not keep the mask of {name}; give {name}.filled(...)")
    array = np.asarray(given)
    if array.ndim == 0 and array.dtype.kind in "OSU":
        raise TypeError(f"{name} must be an array of samples, not {type(given).__name__}")
    check_dtype(array.dtype, name)
    return array


def _layer_of(samples: Samples, max_value: int | None = None) -> Layer:
    height, width, channels = samples.shape[-3:]
    if channels > _axes.MAX_CHANNELS:
        raise ValueError(f"a view has at most {_axes.MAX_CHANNELS} channels, not {channels}")
    return Layer.of_samples(height, width, channels, samples.dtype, max_value)


def _views_in(samples: Samples) -> Iterator[Samples]:
    return (samples[index] for index in np.ndindex(samples.shape[:-3]))


def _fill(view: int, samples: Samples, layer: Layer, first_channel: int = 0) -> None:
    samples = _depth.as_stored(samples, layer)
    row_stride, pixel_stride, channel_stride = samples.strides
    for channel in range(layer.channels):
        check(codec.gfc_view_set_channel(view, first_channel + channel, samples.ctypes.data + channel * channel_stride,
                                         samples.itemsize, pixel_stride, row_stride),
              f"a sample lies above the maximum of {layer.max_value}")


class _Input:
    """An array, with all that the keywords say about it. Every array here has the axes of _axes.ALL."""

    def __init__(self, array: npt.ArrayLike, options: Options) -> None:
        self._options = options
        given = _as_array(array, "array")
        self._axes = _axes.axes_of(given.shape, options.get("axes"))
        for name in options.keys() & ("fps", "group", "low_delay"):
            if "t" not in self._axes:
                raise ValueError(f'{name}= is for a video, which takes axes= with a t, such as "thwc"')
        self._views = _axes.arranged(given, self._axes)
        self.frame_count, *self._grid = self._views.shape[:4]
        max_value = whole("max_value", options["max_value"]) if "max_value" in options else None
        self._layer = _layer_of(self._views, max_value)
        self._maps = self._attached_maps()
        self._description = Description()
        self._describe()
        self._present = self._present_views()
        self._timings = _labels.timings(options, self.frame_count)
        self._names = _labels.checked_names(options, int(self._present.sum()))

    def _attached_maps(self) -> Samples | None:
        if "with_depth" not in self._options:
            return None
        given = _as_array(self._options["with_depth"], "with_depth")
        axes = self._axes if given.ndim == len(self._axes) else self._axes.replace("c", "")
        maps = _axes.arranged(given, axes) if given.ndim == len(axes) else None
        if maps is None or maps.size == 0 or maps.shape[:4] != self._views.shape[:4] or maps.shape[-1] != 1:
            raise ValueError(f"with_depth= takes one map for each view, with the axes {self._axes.replace('c', '')}, "
                             f"not the shape {given.shape}")
        return maps

    def _describe(self) -> None:
        options, description = self._options, self._description
        description.set_grid(self._grid)
        if "depth" in options:
            self._layer = _depth.with_step(self._layer, _views_in(self._views), options)
            _depth.describe_depth(description, self._layer, _views_in(self._views), options)
        description.set_views(self._layer)
        _depth.check_bound("max_error", self._layer, options)
        if self._maps is not None:
            self._map_layer = _depth.with_step(_layer_of(self._maps), _views_in(self._maps), options)
            _depth.describe_depth(description, self._map_layer, _views_in(self._maps), options)
        description.set_block(_axes.TAG, _axes.to_chunk(self._axes, dict(zip(_axes.ALL, self._views.shape))))
        _labels.set_metadata(description, options)

    def _present_views(self) -> Samples:
        """For each frame and position."""
        axes = [letter for letter in self._axes if letter in "tsuv"]
        shape = tuple(self._views.shape[_axes.ALL.index(letter)] for letter in axes)
        present = np.asarray(self._options.get("present", np.ones(shape, bool)))
        if present.dtype != bool or present.shape != shape:
            raise ValueError(f"present= takes booleans of the shape {shape}, not {present.dtype} of {present.shape}")
        return _axes.arranged(present, "".join(axes), "tsuv").reshape(self.frame_count, -1)

    def frames(self) -> Iterator[Frame]:
        """Each is good until the next is taken."""
        description, named = self._description, 0
        for index, present in enumerate(self._present):
            if "present" in self._options:
                description.set_present(present)
            if self._timings:
                description.set_timing(self._timings[index])
            if self._names:
                first, named = named, named + int(present.sum())
                _labels.set_names(description, self._names[first:named], self.frame_count > 1)

            def pull(position: int, view: int, frame: int = index) -> None:
                place = (frame, *map(int, np.unravel_index(position, self._grid)))
                _fill(view, self._views[place], self._layer)
                if self._maps is not None:
                    _fill(view, self._maps[place], self._map_layer, self._layer.channels)

            yield Frame(description, pull)


def _synthesis_views(given: object) -> Frame:
    arrays = [_as_array(view, "views") for view in items("views", given, "three pictures: left, middle and right", 3)]
    if len({(view.shape, view.dtype) for view in arrays}) > 1 or arrays[0].ndim > 3:
        raise ValueError("views= takes three pictures of one shape and type")
    pictures = [_axes.arranged(view, _axes.axes_of(view.shape, "hwc"[:view.ndim]), "hwc") for view in arrays]
    layer, description = _layer_of(pictures[0]), Description()
    description.set_grid((1, 1, 3))
    description.set_views(layer)
    return Frame(description, lambda position, view: _fill(view, pictures[position], layer))


class _Job:
    """Making one checks all that can be checked before encoding."""

    def __init__(self, array: npt.ArrayLike, keywords: Options) -> None:
        options = encoding_options(keywords)
        self._encoder = Encoder(options)
        self._input = _Input(array, options)
        self._guides = _synthesis_views(options["views"]) if "views" in options else None

    def run(self, take: Write) -> None:
        self._encoder.encode(self._input.frames(), self._input.frame_count, take, self._guides)


def encode(array: npt.ArrayLike, **options: Unpack[EncodeOptions]) -> bytes:
    """Returns the bytes of a GFC file.

    The array has the shape (height, width[, channels]) or (rows, columns, height, width[, channels]), and any strides.
    Any other shape takes `axes`, such as "thwc" for a video or "chw" for channels first.

    Colour of bool, uint8 and uint16 is coded with small losses, unless `lossless`, `qp`, `psnr`, `bpp` or `max_error`
    sets the quality. Depth and other types are lossless unless one of them does. EncodeOptions has all keywords.
    """
    buffer = io.BytesIO()
    write(buffer, array, **options)
    return buffer.getvalue()


def write(file: Target, array: npt.ArrayLike, **options: Unpack[EncodeOptions]) -> None:
    """As gfc.encode, to a path or a binary file object. A path gets its file, or loses its old one, only on success."""
    job = _Job(array, options)
    with output(file) as take:
        job.run(take)
