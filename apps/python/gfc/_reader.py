"""An open file: what its frames are, and the decoding of parts of them."""

import bisect
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ._decoder import Decoder, Window
from ._description import Layer, Timing
from ._errors import Error, FormatError
from ._native import Depth, Property, RealProperty
from ._options import Options, decoding_options, whole
from ._selection import Selection
from ._source import Source


def warn(message: str) -> None:
    """Points at the first caller outside the package."""
    level, caller = 1, sys._getframe()
    while caller.f_back and os.path.dirname(caller.f_code.co_filename) == os.path.dirname(__file__):
        level, caller = level + 1, caller.f_back
    warnings.warn(message, stacklevel=level)


@dataclass(frozen=True)
class FrameFacts:
    grid: tuple[int, int, int]
    gaps: frozenset[int]
    views: Layer
    attached: Layer | None
    without_depth: frozenset[int]
    timing: Timing | None
    bounds: tuple[float | None, float | None]  # On the errors of the views, and of attached depth.

    @classmethod
    def read(cls, decoder: Decoder) -> "FrameFacts":
        description = decoder.description
        grid, attached = description.grid, description.attached
        lacking = [at for at in range(math.prod(grid)) if not description.has_depth(at)] if attached else []
        return cls(grid, description.gaps, description.views, attached, frozenset(lacking), description.timing,
                   (decoder.error_bound(False), decoder.error_bound(True)))

    def layer(self, is_attached: bool) -> Layer | None:
        return self.attached if is_attached else self.views

    def has(self, position: int, is_attached: bool) -> bool:
        if is_attached:
            return self.attached is not None and position not in self.without_depth
        return position not in self.gaps


class Reader:
    """Any number of threads may use one, and so may a forked process: each call has a decoder of its own."""

    def __init__(self, source: Source, only_frame: int | None, options: Options) -> None:
        self.source = source
        self.options = decoding_options(options)
        self.only_frame = None if only_frame is None else whole("frame", only_frame)
        self.frames: list[FrameFacts] = []
        self.first_frame = 0  # Of the file, at frames[0].
        self.prefix = source.name and source.name + ": "
        self._groups = [(0, 0)]  # The first frame and the offset of each.
        self._idle: list[Decoder] = []
        decoder = Decoder(source, self.options)
        decoder.run(lambda: self._scan(decoder))
        for sentence in decoder.damage:
            warn(f"{sentence}; what lay there is left out")

    def _scan(self, decoder: Decoder) -> None:
        only = self.only_frame
        while (only is None or not 0 <= only < len(self.frames)) and decoder.advance():
            if decoder.frame > 0 and (offset := decoder.group_offset) is not None:
                self._groups.append((decoder.frame, offset))
            self.frames.append(FrameFacts.read(decoder))
        if not self.frames:
            raise FormatError(decoder.damage[0] if decoder.damage else f"{self.prefix}there is no frame")
        if only is not None:
            if not -len(self.frames) <= only < len(self.frames):
                raise IndexError(f"{self.prefix}frame={only} is out of bounds for {len(self.frames)} frames")
            self.first_frame, self.frames = only % len(self.frames), [self.frames[only]]
        damage = decoder.damage.copy()
        self._seek(decoder, 0, must_restart=True)
        decoder.damage = damage
        description = decoder.description
        self.blocks = description.blocks()
        self.mode = decoder.mode
        self.is_depth = description[Property.DEPTH] == Depth.ONLY
        self.depth_unit = description.real(RealProperty.DEPTH_UNIT) or None

    def _seek(self, decoder: Decoder, index: int, must_restart: bool = False) -> None:
        frame = self.first_frame + index
        first, offset = self._groups[bisect.bisect_right(self._groups, frame, key=lambda group: group[0]) - 1]
        if must_restart or not first - 1 <= decoder.frame <= frame:
            decoder.restart(first, offset)
        while decoder.frame < frame and decoder.advance():
            pass
        # The arrays that receive the samples were made for the old file.
        if not decoder.has_frame or FrameFacts.read(decoder) != self.frames[index]:
            raise Error(f"{self.prefix}the file has changed since it was opened")

    @contextmanager
    def _decoder(self) -> Iterator[Decoder]:
        """In a video, one decoder is kept between calls, since it holds what the next frame leans on.

        A lock could be held at a fork. Taking from a list needs none.
        """
        self.source.check_open()
        try:
            decoder = self._idle.pop()
        except IndexError:
            decoder = Decoder(self.source, self.options)
        yield decoder
        if len(self.frames) > 1 and not self.source.closed:
            self._idle[:] = [decoder]

    def visit(self, frames: Sequence[int], work: Callable[[Decoder, int], None], reports: bool = True) -> None:
        """Calls `work` with a decoder at each of these frames, which rise."""
        with self._decoder() as decoder:
            def visit_all() -> None:
                for count, frame in enumerate(frames):
                    self._seek(decoder, frame)
                    decoder.meter.span = count / len(frames), 1 / len(frames)
                    work(decoder, frame)

            decoder.run(visit_all, self.options.get("progress") if reports else None)

    def fill(self, selections: Sequence[Selection]) -> None:
        """They must differ in nothing but pixels and channels."""
        places = selections[0].places(self.frames[0].grid)
        lost: list[tuple[int, int]] = []

        def decode(decoder: Decoder, frame: int) -> None:
            facts, description = self.frames[frame], decoder.description

            def push(position: int, view: int) -> None:
                for selection in selections:
                    if facts.has(position, selection.is_attached) and (layer := facts.layer(selection.is_attached)):
                        selection.take(frame, places[position], description, layer, view)

            positions = [at for at in places if any(facts.has(at, part.is_attached) for part in selections)]
            if positions:
                missing = decoder.decode(positions, _window_of(selections, facts), push)
                lost.extend((frame, position) for position in sorted(missing))

        self.visit(selections[0].frames, decode)
        if lost:
            warn(f"{self.prefix}{len(lost)} views are lost, and left as zeros: {self._list_views(lost)}")

    def _list_views(self, views: Sequence[tuple[int, int]]) -> str:
        slabs, rows, columns = self.frames[0].grid
        return ", ".join((f"frame {frame} " if len(self.frames) > 1 else "")
                         + (f"slab {position // (rows * columns)} " if slabs > 1 else "")
                         + f"({position // columns % rows}, {position % columns})" for frame, position in views)

    def close(self) -> None:
        self.source.close()
        self._idle.clear()


def _window_of(selections: Sequence[Selection], facts: FrameFacts) -> Window | None:
    """What the decoder must give of each view; None for all of it."""
    whole_view = (0, 0, facts.views.width, facts.views.height)
    for selection in selections:
        layer = facts.layer(selection.is_attached)
        # YUV becomes RGB as a whole, and depth of another size has other coordinates.
        if layer and (layer.is_yuv or layer.shape[:2] != facts.views.shape[:2]):
            return None
    return None if selections[0].window == whole_view else selections[0].window
