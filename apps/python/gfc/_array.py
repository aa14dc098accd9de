"""The lazy array."""

import math
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _axes, _display, _images
from ._axes import Samples
from ._decoder import Decoder
from ._labels import OWN_TAGS
from ._light_field import LightField
from ._native import Sample
from ._options import Options, items, number, whole
from ._reader import Reader
from ._selection import Selection
from ._source import Origin, open_source


class Array:
    """A GFC file as a read-only array, which decodes only what an index needs. gfc.open makes one.

    It takes NumPy's basic indexing: integers, slices, ... and None. Threads and forked processes may share it, and its
    pickle opens the same file again.
    """

    def __init__(self, reader: Reader, is_attached: bool = False) -> None:
        self._reader, self._is_attached = reader, is_attached
        self._names: list[str] | None = None
        self._loaded: tuple[int, LightField] | None = None
        forms = [(index, facts.grid, layer) for index, facts in enumerate(reader.frames)
                 if (layer := facts.layer(is_attached))]
        first, grid, self._layer = forms[0]
        for index, its_grid, layer in forms:
            if (its_grid, layer.shape, layer.dtype) != (grid, self._layer.shape, self._layer.dtype):
                raise ValueError(f"{reader.prefix}frames {first} and {index} differ in shape or type, so they are not "
                                 "one array; choose one with frame=")
        self._sizes = dict(zip(_axes.ALL, (len(reader.frames), *grid, *self._layer.shape)))
        view_sizes = {**self._sizes, **dict(zip("hwc", reader.frames[0].views.shape))}
        axes = _axes.from_chunk(reader.blocks.get(_axes.TAG, b""), view_sizes)
        axes = axes if reader.only_frame is None else axes.replace("t", "")
        self._axes = axes.replace("c", "") if is_attached else axes

    @property
    def axes(self) -> str:
        """In letters: t frames, s slabs, u and v rows and columns of views, h height, w width, c channels."""
        return self._axes

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self._sizes[letter] for letter in self._axes)

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._layer.dtype

    @property
    def ndim(self) -> int:
        return len(self._axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def nbytes(self) -> int:
        """Of all samples, once they are decoded."""
        return self.size * self.dtype.itemsize

    @property
    def max_value(self) -> int | None:
        """The largest legal sample of bool, uint8 and uint16, such as 1023 for 10 bits."""
        return self._layer.max_value if self._layer.sample == Sample.UNSIGNED and not self._layer.step else None

    @property
    def max_error(self) -> float | None:
        """The bound that the encoder kept on every sample: 0 is lossless, and None is lossy with no bound."""
        bounds = [facts.bounds[self._is_attached] for facts in self._reader.frames if facts.layer(self._is_attached)]
        return None if None in bounds else max(bound or 0.0 for bound in bounds)

    @property
    def mode(self) -> str:
        """How the first frame was coded."""
        return self._reader.mode

    @property
    def present(self) -> npt.NDArray[np.bool_]:
        """For each view, whether the file has it. The others read as zeros."""
        grid = self._reader.frames[0].grid
        found = np.array([[facts.has(position, self._is_attached) for position in range(math.prod(grid))]
                          for facts in self._reader.frames]).reshape(-1, *grid)
        return _kept(found, "tsuv", self._axes)

    @property
    def is_depth(self) -> bool:
        """Whether these samples are depth."""
        return self._is_attached or self._reader.is_depth

    @property
    def depth(self) -> "Array | None":
        """The depth that the file keeps beside its colour, with the same axes but the channels."""
        has_depth = not self._is_attached and any(facts.attached for facts in self._reader.frames)
        return Array(self._reader, True) if has_depth else None

    @property
    def depth_unit(self) -> float | None:
        """Metres for each step of depth, if the file says so."""
        return self._reader.depth_unit

    @property
    def metadata(self) -> Mapping[str, bytes]:
        """The first frame's blocks of bytes, by their tags of four characters."""
        return MappingProxyType({tag: data for tag, data in self._reader.blocks.items() if tag not in OWN_TAGS})

    @property
    def names(self) -> list[str]:
        """The file name of each present view, frame by frame and row by row. Check one before using it as a path."""
        if self._names is None:
            names: list[str] = []
            self._reader.visit(range(self._sizes["t"]), reports=False,
                               work=lambda decoder, _: names.extend(_images.view_names(decoder.description,
                                                                                       decoder.frame)))
            self._names = names
        return self._names.copy()

    @property
    def timestamps(self) -> npt.NDArray[np.float64] | None:
        """The time of each frame in seconds, if all have one."""
        times = [float(facts.timing.start * facts.timing.tick) for facts in self._reader.frames if facts.timing]
        return np.array(times) if len(times) == self._sizes["t"] else None

    @property
    def fps(self) -> float | None:
        """Frames in a second, if they come at a steady rate."""
        timings = [facts.timing for facts in self._reader.frames if facts.timing]
        starts = [timing.start * timing.tick for timing in timings]
        steps = {end - start for start, end in zip(starts, starts[1:])}
        steps = steps or {timing.duration * timing.tick for timing in timings}
        is_steady = len(timings) == self._sizes["t"] and len(steps) == 1 and min(steps) > 0
        return float(1 / min(steps)) if is_steady else None

    def _select(self, key: object) -> Selection:
        return Selection(key, self._axes, self.shape, self.dtype, self._is_attached)

    def __getitem__(self, key: object) -> Any:
        selection = self._select(key)
        self._reader.fill([selection])
        return selection.result

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        # Any part of a frame may cost as much as all of it.
        parts = self if self._axes[0] in "ts" else self[...]
        return (parts[index] for index in range(len(self)))

    def __array__(self, dtype: npt.DTypeLike = None, copy: bool | None = None) -> Samples:
        if copy is False:
            raise ValueError("a GFC array must be decoded, so there is none without a copy")
        return np.asarray(self[...], dtype)

    def render(self, at: tuple[float, float] | None = None, *, focus: float = 0, aperture: float = 0, slab: int = 0,
               frame: int = 0) -> Samples:
        """The picture from the viewpoint `at`, a row and a column that may have fractions; by default the middle.

        What moves `focus` pixels from one view to the next is sharp, and `aperture` is the radius of the lens in steps
        of the grid. The frame stays in memory, until another is rendered or the array is closed.
        """
        self._reader.source.check_open()
        if self._is_attached:
            raise ValueError("attached depth cannot be rendered")
        last = (self._sizes["u"] - 1, self._sizes["v"] - 1)
        row, column = (side / 2 for side in last) if at is None else (
            number("at", side) for side in items("at", at, "(row, column)", 2))
        if not (0 <= row <= last[0] and 0 <= column <= last[1]):
            raise ValueError(f"at={at} lies outside the grid, which goes from (0, 0) to {last}")
        slab, frame = self._index("slab", slab, "s"), self._index("frame", frame, "t")
        focus, aperture = number("focus", focus), number("aperture", aperture)
        return _kept(self._load(frame).render(slab, row, column, focus, aperture), "hwc", self._axes)

    def _index(self, name: str, value: object, axis: str) -> int:
        index, size = whole(name, value), self._sizes[axis]
        if not -size <= index < size:
            raise IndexError(f"{self._reader.prefix}{name}={index} is out of bounds for a count of {size}")
        return index % size

    def _load(self, frame: int) -> LightField:
        loaded = self._loaded
        if loaded is None or loaded[0] != frame:
            found: list[LightField] = []

            def load(decoder: Decoder, _frame: int) -> None:
                found.append(LightField(decoder))

            self._reader.visit([frame], load)
            self._loaded = loaded = frame, found[0]
        return loaded[1]

    @property
    def closed(self) -> bool:
        return self._reader.source.closed

    def close(self) -> None:
        """Closes the file, for its attached depth too. A file object that gfc.open was given stays open."""
        self._reader.close()
        self._loaded = None

    def __enter__(self) -> "Array":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        reader = self._reader
        reader.source.check_open()
        options = {name: value for name, value in reader.options.items() if name != "progress"}
        return _reopen, (reader.source.origin(), reader.only_frame, options, self._is_attached)

    def __repr__(self) -> str:
        name = self._reader.source.name
        words = ["closed" if self.closed else "", "gfc.Array", name and repr(name), "depth" if self.is_depth else "",
                 f"shape={self.shape} axes={self._axes} dtype={self.dtype}"]
        return f"<{' '.join(filter(None, words))}>"

    def _preview(self, rows: slice, columns: slice) -> Samples:
        """These views of the first frame and slab, small and in 8 bits."""
        key = {"t": slice(1), "s": slice(1), "u": rows, "v": columns}
        views = _axes.arranged(self[tuple(key.get(letter, slice(None)) for letter in self._axes)], self._axes)[0, 0]
        small = np.array([[_display.reduced(view) for view in row] for row in views])
        return _display.as_bytes(small, None if self.is_depth else self.max_value)

    def _repr_png_(self) -> bytes | None:
        middle = (slice((self._sizes[letter] - 1) // 2, (self._sizes[letter] + 1) // 2) for letter in "uv")
        return None if self.closed else _display.png(self._preview(*middle)[0, 0])

    def _repr_html_(self) -> str | None:
        def three_around_middle(size: int) -> slice:
            # The outermost views of a lenslet camera are dark.
            middle = (size - 1) // 2
            reach = max(1, middle * 3 // 4)
            return slice(max(middle - reach, 0), middle + reach + 1, reach)

        if self.closed:
            return None
        views = self._preview(*(three_around_middle(self._sizes[letter]) for letter in "uv"))
        return _display.page([list(row) for row in views], repr(self))


def _kept(array: Samples, axes: str, wanted: str) -> Samples:
    """With those of its axes that are wanted, in their order there. The others have a length of 1."""
    kept = "".join(letter for letter in axes if letter in wanted)
    shape = [size for letter, size in zip(axes, array.shape) if letter in kept]
    return array.reshape(shape).transpose([kept.index(letter) for letter in wanted if letter in kept])


def _reopen(origin: Origin, frame: int | None, options: Options, is_attached: bool) -> Array:
    return Array(Reader(open_source(origin), frame, options), is_attached)
