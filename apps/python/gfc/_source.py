"""Where a decoder's bytes come from. Each source is read by position, so that threads and forked processes share it."""

import io
import os
import stat
import threading
from typing import Any, BinaryIO

from ._output import PathName

Data = bytes | bytearray | memoryview
Origin = PathName | BinaryIO | Data


class Source:
    name = ""  # For messages.

    def __init__(self) -> None:
        self.closed = False

    def read_into(self, buffer: memoryview, offset: int) -> int:
        """Returns the count of bytes, which may be less than fit; 0 at the end."""
        raise NotImplementedError

    def origin(self) -> Origin:
        """What opens the same data in another process."""
        raise NotImplementedError

    def close(self) -> None:
        self.closed = True

    def check_open(self) -> None:
        if self.closed:
            raise ValueError(f"{self.name or 'the array'} is closed")


class _Memory(Source):
    def __init__(self, data: Any, name: str = "") -> None:
        super().__init__()
        view = memoryview(data)
        self._bytes = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
        self.name = name

    def read_into(self, buffer: memoryview, offset: int) -> int:
        part = self._bytes[offset:offset + len(buffer)]
        buffer[:len(part)] = part
        return len(part)

    def origin(self) -> Origin:
        return self._bytes.tobytes()

    def close(self) -> None:
        super().close()
        self._bytes = memoryview(b"")


class _File(Source):
    """Not mapped into memory, since a file that shrinks would then end the process."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__()
        self._descriptor = -1
        self._start = file.tell()
        self._descriptor = os.dup(file.fileno())
        self._path = os.path.abspath(name) if name and self._start == 0 else None
        self.name = name

    def read_into(self, buffer: memoryview, offset: int) -> int:
        # A damaged head may point beyond any file.
        return os.preadv(self._descriptor, [buffer], self._start + offset) if offset < 2**62 else 0

    def origin(self) -> Origin:
        if self._path is None:
            raise TypeError("an array from this file object cannot be pickled; open it by its path")
        return self._path

    def close(self) -> None:
        super().close()
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)

    __del__ = close


class _Stream(Source):
    """Any other file object that can seek, such as one in an archive or on a server."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__()
        self._file, self._start, self._lock = file, file.tell(), threading.Lock()
        self.name = name

    def read_into(self, buffer: memoryview, offset: int) -> int:
        with self._lock:
            self._file.seek(min(self._start + offset, 2**62))
            part = self._file.read(len(buffer))
        buffer[:len(part)] = part
        return len(part)

    def origin(self) -> Origin:
        with self._lock:
            self._file.seek(self._start)
            return self._file.read()


def _of_file(file: BinaryIO) -> Source:
    name = getattr(file, "name", "")
    name = name if isinstance(name, str) else ""
    if isinstance(file, io.BytesIO):
        return _Memory(file.read(), name)
    # Others, such as those of gzip, have the descriptor of other bytes than they give.
    if isinstance(getattr(file, "raw", file), io.FileIO) and stat.S_ISREG(os.fstat(file.fileno()).st_mode):
        file.flush()
        return _File(file, name)
    return _Stream(file, name) if hasattr(file, "seekable") and file.seekable() else _Memory(file.read(), name)


def memory_source(data: object) -> Source:
    try:
        return _Memory(data)
    except TypeError:
        hint = "; gfc.read takes a file" if isinstance(data, (str, os.PathLike)) or hasattr(data, "read") else ""
        raise TypeError(f"the data must be bytes, not {type(data).__name__}{hint}") from None


def open_source(origin: Any) -> Source:
    if isinstance(origin, (str, os.PathLike)):
        with open(os.fsdecode(origin), "rb") as file:
            return _of_file(file)
    if isinstance(origin, (bytes, bytearray, memoryview)):
        return _Memory(origin)
    if hasattr(origin, "read") and not isinstance(origin, io.TextIOBase):
        return _of_file(origin)
    raise TypeError(f"the file must be a path, a binary file object or bytes, not {type(origin).__name__}")
