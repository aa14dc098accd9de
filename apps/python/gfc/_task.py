"""Work in the library that calls back into Python, and that Ctrl-C can stop."""

import queue
import threading
from collections.abc import Callable
from typing import Any

from ._native import PROGRESS_CALLBACK

Progress = Callable[[float], object]

_PATIENCE = 0.2  # Seconds.


class Barrier:
    """Keeps exceptions out of the library, where ctypes would drop them. After one, every callback fails."""

    def __init__(self) -> None:
        self.failure: BaseException | None = None

    def wrap(self, prototype: Callable[[Any], Any], function: Callable[..., int | None], failed: int = 1) -> Any:
        """`function` takes the callback's arguments but `user`. The result must be kept while the library has it."""
        def call(_user: object, *arguments: object) -> int:
            try:
                return failed if self.failure else function(*arguments) or 0
            except BaseException as failure:
                self.failure = failure
                return failed
        return prototype(call)

    def check(self) -> None:
        if self.failure:
            raise self.failure


class Meter:
    """Turns the progress of several calls into one fraction that never falls."""

    def __init__(self, barrier: Barrier) -> None:
        self._barrier = barrier
        self.listen(None)

    def listen(self, listener: Progress | None) -> None:
        self._listener, self._last = listener, -1.0
        self.span = 0.0, 1.0  # Where the next call starts in the whole, and how much of it that call is.

    def report(self, fraction: float) -> None:
        whole = self.span[0] + fraction * self.span[1]
        if self._listener and self._last < whole < 1:
            self._last = whole
            self._listener(whole)

    def callback(self) -> Any:
        return self._barrier.wrap(PROGRESS_CALLBACK, self.report)


def run(work: Callable[[], None], cancel: Callable[[], object], barrier: Barrier, meter: Meter,
        progress: Progress | None) -> None:
    """Does the work, and tells `progress` of it on the caller's thread. After a failure the handle is of no more use.

    Python runs signal handlers only on the main thread, between two of its own steps. Inside the library that would be
    late, or else in a callback, which cannot raise. So the main thread hands the work to another, and waits.
    """
    if threading.current_thread() is threading.main_thread():
        _run_aside(work, cancel, barrier, meter, progress)
    else:
        meter.listen(progress)
        work()
    meter.listen(None)
    if progress:
        progress(1.0)


def _run_aside(work: Callable[[], None], cancel: Callable[[], object], barrier: Barrier, meter: Meter,
               progress: Progress | None) -> None:
    news: queue.SimpleQueue[float | BaseException | None] = queue.SimpleQueue()

    def work_and_tell() -> None:
        try:
            work()
            news.put(None)
        except BaseException as failure:
            news.put(failure)

    meter.listen(news.put if progress else None)
    thread = threading.Thread(target=work_and_tell, name="gfc")
    try:
        thread.start()
        while isinstance(item := news.get(), float):
            if progress:
                progress(item)
    except BaseException:
        barrier.failure = InterruptedError()
        cancel()
        raise
    finally:
        # The library heeds a cancel only between parts of a picture. The thread holds all that it uses until then.
        if thread.is_alive():
            thread.join(_PATIENCE)
    if item:
        raise item
