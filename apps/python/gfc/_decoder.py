"""The library's decoder."""

import ctypes
import math
from collections.abc import Callable, Collection

from ._description import Description
from ._errors import error_of
from ._native import READ_CALLBACK, VIEW_CALLBACK, Coding, DecoderOption, Result, bytes_at, codec, own
from ._options import MODES, Options, decoder_settings
from ._source import Source
from ._task import Barrier, Meter, Progress, run

Push = Callable[[int, int], None]  # Takes a position, and the decoded view.
Window = tuple[int, int, int, int]  # Left, top, width and height.

_DAMAGE = (Result.ERROR_NOT_GFC, Result.ERROR_TRUNCATED, Result.ERROR_DAMAGED)


class Decoder:
    """Stands at one frame of a source. It is for one thread at a time, and of no more use after an exception."""

    def __init__(self, source: Source, options: Options) -> None:
        self.pointer = own(self, codec.gfc_decoder_create(), codec.gfc_decoder_destroy)
        self.frame = -1
        self.damage: list[str] = []  # What salvage has passed over between frames.
        self._source = source
        self._salvages = "salvage" in options
        self._barrier = Barrier()
        self.meter = Meter(self._barrier)
        self._report = self.meter.callback()
        if "progress" in options:
            codec.gfc_decoder_set_progress(self.pointer, self._report, None)
        settings = {DecoderOption.SOURCE_SEEKS: 1, DecoderOption.ANY_SAMPLES: 1, **decoder_settings(options)}
        for option, value in settings.items():
            if codec.gfc_decoder_set(self.pointer, option, value) != Result.OK:
                raise ValueError(f"{option.name.lower()}={options[option.name.lower()]} is out of range")
        self.restart(0, 0)

    def run(self, work: Callable[[], None], progress: Progress | None = None) -> None:
        """All that reads the source must be part of such work."""
        run(work, lambda: codec.gfc_decoder_cancel(self.pointer), self._barrier, self.meter, progress)

    def _sentence(self) -> str:
        place = ", ".join(filter(None, (self._source.name, f"frame {self.frame}" if self.frame > 0 else "")))
        return (place and place + ": ") + str(codec.gfc_decoder_error(self.pointer).decode(errors="replace"))

    def check(self, result: int) -> None:
        if result == Result.OK:
            return
        self._barrier.check()
        sentence, limit = self._sentence(), ctypes.c_int()
        if codec.gfc_decoder_exceeded_limit(self.pointer, ctypes.byref(limit), None, None):
            sentence += f"; {DecoderOption(limit.value).name.lower()}= raises it"
        raise error_of(result, sentence)

    def restart(self, frame: int, start: int) -> None:
        """The next frame will be this one, which starts a group at that offset."""
        source = self._source

        def read(offset: int, address: int, size: int) -> int:
            buffer, done = bytes_at(address, size), 0
            source.check_open()
            while done < size and (count := source.read_into(buffer[done:], start + offset + done)):
                done += count
            return done

        self._read = self._barrier.wrap(READ_CALLBACK, read, -1)
        self.frame = frame - 1
        self.check(codec.gfc_decoder_open(self.pointer, self._read, None))

    def advance(self) -> bool:
        """Steps to the next frame, if there is one."""
        self.frame += 1
        while (result := codec.gfc_decoder_next_unit(self.pointer)) in _DAMAGE and self._salvages:
            self.damage.append(self._sentence())
        if result != Result.END:
            self.check(result)
        return bool(result == Result.OK)

    @property
    def has_frame(self) -> bool:
        return codec.gfc_decoder_description(self.pointer) is not None

    @property
    def description(self) -> Description:
        """Good until the next frame."""
        return Description(codec.gfc_decoder_description(self.pointer))

    @property
    def group_offset(self) -> int | None:
        """If decoding can start at this frame, its distance from where the decoder started."""
        starts_group = codec.gfc_decoder_coding(self.pointer, Coding.STARTS_GROUP) == 1
        return int(codec.gfc_decoder_unit_offset(self.pointer)) if starts_group else None

    @property
    def mode(self) -> str:
        return MODES[int(codec.gfc_decoder_coding(self.pointer, Coding.MODE))]

    def error_bound(self, of_attached_depth: bool) -> float | None:
        bound = float(codec.gfc_decoder_error_bound(self.pointer, of_attached_depth))
        return None if math.isnan(bound) else bound

    def decode_all(self) -> None:
        self.check(codec.gfc_decoder_decode(self.pointer, None, None))

    def _cost_less_apart(self, positions: Collection[int], views: int) -> bool:
        """Views that are decoded one by one each decode again what they share."""
        cost, total = ctypes.c_uint32(), 0
        for position in positions:
            self.check(codec.gfc_decoder_view_cost(self.pointer, position, ctypes.byref(cost), None))
            if (total := total + cost.value) >= views:
                return False
        return True

    def decode(self, positions: Collection[int], window: Window | None, push: Push) -> set[int]:
        """Pushes these views once each, and returns those that salvage has lost."""
        self.check(codec.gfc_decoder_set_region(self.pointer, *(window or (0, 0, 0, 0))))
        views = codec.gfc_description_view_count(self.description.pointer)
        missing = set(positions)
        are_apart = len(positions) < views and (len(positions) == 1 or self._cost_less_apart(positions, views))
        may_stop = len(positions) < views and not are_apart

        def take(position: int, view: int) -> int:
            if position in missing:
                push(position, view)
                missing.remove(position)
            return may_stop and not missing  # The views that follow are not needed.

        def check(result: int) -> None:
            if not (may_stop and not missing) and not (self._salvages and result in _DAMAGE):
                self.check(result)

        callback = self._barrier.wrap(VIEW_CALLBACK, take)
        if are_apart:
            start, width = self.meter.span
            for index, position in enumerate(positions):
                self.meter.span = start + width * index / len(positions), width / len(positions)
                check(codec.gfc_decoder_decode_view(self.pointer, position, callback, None))
        else:
            check(codec.gfc_decoder_decode(self.pointer, callback, None))
        return missing
