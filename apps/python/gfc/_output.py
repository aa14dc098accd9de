"""Files that are whole or absent."""

import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from ._encoder import Write

PathName = str | os.PathLike[str]
Target = PathName | BinaryIO


def _writer(file: BinaryIO) -> Write:
    def write(data: memoryview) -> None:
        # The file may keep what it gets, and a raw one may take only a part.
        rest = bytes(data)
        while rest:
            count = file.write(rest)
            rest = rest[count:] if isinstance(file, io.RawIOBase) else b""
    return write


@contextmanager
def _staged(path: str) -> Iterator[BinaryIO]:
    place = os.path.realpath(path)
    staged = os.path.join(os.path.dirname(place), f".gfc-{secrets.token_hex(8)}")
    try:
        with open(staged, "xb") as file:
            yield file
        with suppress(FileNotFoundError):
            shutil.copymode(place, staged)
        os.replace(staged, place)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(staged)
        if isinstance(error, OSError) and error.filename == staged:
            raise OSError(error.errno, error.strerror, path) from None
        raise


@contextmanager
def output(target: Target) -> Iterator[Write]:
    if isinstance(target, (str, os.PathLike)):
        path = os.fsdecode(target)
        # A device or a pipe cannot be replaced, and the system has the right error for a folder.
        is_special = not os.path.basename(path) or (os.path.exists(path) and not os.path.isfile(path))
        if is_special:
            with open(path, "wb") as special:
                yield _writer(special)
        else:
            with _staged(path) as file:
                yield _writer(file)
    elif hasattr(target, "write") and not isinstance(target, io.TextIOBase):
        yield _writer(target)
    else:
        raise TypeError(f"the file must be a path or a binary file object, not {type(target).__name__}")
