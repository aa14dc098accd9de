"""The exceptions for bad data. A wrong call raises TypeError, ValueError or IndexError, as in NumPy."""

from ._native import Result


class Error(Exception):
    """The codec cannot do what was asked with this data."""


class FormatError(Error, ValueError):
    """The bytes are damaged, or are not of the format that was expected."""


class TruncatedError(FormatError):
    """The data ends too early."""


class UnsupportedError(Error):
    """The data needs something that this version lacks."""


class LimitError(Error):
    """The data asks for more than a limit allows. The message names the option that raises it."""


_TYPES: dict[int, type[Exception]] = {
    Result.ERROR_ARGUMENT: ValueError,
    Result.ERROR_NOT_GFC: FormatError,
    Result.ERROR_TRUNCATED: TruncatedError,
    Result.ERROR_DAMAGED: FormatError,
    Result.ERROR_UNSUPPORTED: UnsupportedError,
    Result.ERROR_LIMIT: LimitError,
    Result.ERROR_MEMORY: MemoryError,
    Result.ERROR_FILE: OSError,
}


def error_of(result: int, sentence: str) -> Exception:
    return _TYPES.get(result, Error)(sentence)


def sentence_of(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


def check(result: int, sentence: str) -> None:
    """For the calls that give no sentence of their own."""
    if result != Result.OK:
        raise error_of(result, "out of memory" if result == Result.ERROR_MEMORY else sentence)
