"""The library's encoder."""

import ctypes
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ._description import Description
from ._errors import error_of
from ._native import VIEW_CALLBACK, WRITE_CALLBACK, EncoderOption, Result, bytes_at, codec, own
from ._options import Options, encoder_setting
from ._task import Barrier, Meter, run

Write = Callable[[memoryview], None]


@dataclass
class Frame:
    description: Description
    pull: Callable[[int, int], None]  # Takes a position, and the view to fill.


class Encoder:
    """Good for one file. Making it checks the options."""

    def __init__(self, options: Options) -> None:
        self._pointer = own(self, codec.gfc_encoder_create(), codec.gfc_encoder_destroy)
        self._progress = options.get("progress")
        self._barrier = Barrier()
        self._meter = Meter(self._barrier)
        self._report = self._meter.callback()
        if self._progress:
            codec.gfc_encoder_set_progress(self._pointer, self._report, None)
        names: dict[int, str] = {}
        for name, value in options.items():
            if setting := encoder_setting(name, value):
                self._check(codec.gfc_encoder_set(self._pointer, *setting), f"{name}={value}: ")
                names[EncoderOption.MAX_ERROR if setting[0] == EncoderOption.TOLERANCE else setting[0]] = f"{name}=: "
        idle = ctypes.c_int(-1)
        result = codec.gfc_encoder_check(self._pointer, None, ctypes.byref(idle))
        self._check(result, names.get(idle.value, ""))

    def _check(self, result: int, prefix: str = "") -> None:
        if result not in (Result.OK, Result.END):
            self._barrier.check()
            raise error_of(result, prefix + codec.gfc_encoder_error(self._pointer).decode(errors="replace"))

    def encode(self, frames: Iterable[Frame], count: int, write: Write, synthesis_views: Frame | None = None) -> None:
        def work() -> None:
            if synthesis_views:
                pull = self._barrier.wrap(VIEW_CALLBACK, synthesis_views.pull)
                self._check(codec.gfc_encoder_set_synthesis_views(self._pointer, synthesis_views.description.pointer,
                                                                  pull, None))
            if count == 1:
                self._encode_unit(next(iter(frames)), write)
            else:
                self._encode_sequence(frames, count, write)

        run(work, lambda: codec.gfc_encoder_cancel(self._pointer), self._barrier, self._meter, self._progress)

    def _encode_unit(self, frame: Frame, write: Write) -> None:
        pull = self._barrier.wrap(VIEW_CALLBACK, frame.pull)
        take = self._barrier.wrap(WRITE_CALLBACK, lambda address, size: write(bytes_at(address, size)))
        self._check(codec.gfc_encoder_encode(self._pointer, frame.description.pointer, pull, None, take, None))

    def _encode_sequence(self, frames: Iterable[Frame], count: int, write: Write) -> None:
        written = 0
        for pushed, frame in enumerate(frames):
            # The encoder codes a good half of what it holds at a time.
            self._meter.span = written / count, (pushed + 1 - written) / count / 2
            pull = self._barrier.wrap(VIEW_CALLBACK, frame.pull)
            self._check(codec.gfc_encoder_push_frame(self._pointer, frame.description.pointer, pull, None))
            written += self._write_packets(write)
        self._meter.span = written / count, 1 - written / count
        self._check(codec.gfc_encoder_flush(self._pointer))
        self._write_packets(write)

    def _write_packets(self, write: Write) -> int:
        address, size, count = ctypes.c_void_p(), ctypes.c_size_t(), 0
        while codec.gfc_encoder_pull_packet(self._pointer, ctypes.byref(address), ctypes.byref(size),
                                            None) == Result.OK:
            write(bytes_at(address.value, size.value))
            count += 1
        return count
