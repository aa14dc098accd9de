"""A numcodecs codec, with which Zarr stores its chunks as GFC files."""

from typing import Any, Unpack

import numpy as np
from numcodecs import register_codec
from numcodecs.abc import Codec
from numcodecs.compat import ensure_ndarray, ndarray_copy

from . import _axes
from ._encoder import Encoder
from ._encoding import encode
from ._options import TARGETS, EncodeOptions, encoding_options
from ._reading import decode

__all__ = ["GFC"]


def _axes_of_chunk(shape: tuple[int, ...]) -> str:
    """Whatever the axes before a picture mean, views are predicted from each other along them."""
    picture = "hwc" if len(shape) > 2 and shape[-1] <= _axes.MAX_CHANNELS else "hw"
    count = len(shape) - len(picture)
    if count > 4:
        raise ValueError(f"a chunk of shape {shape} has too many axes for GFC")
    return "tsuv"[4 - count:] + picture


class GFC(Codec):  # type: ignore[misc]
    """Takes the keywords of gfc.encode that JSON can hold. Unlike that, it is lossless unless one sets the quality."""

    codec_id = "gfc"

    def __init__(self, **options: Unpack[EncodeOptions]) -> None:
        self._options = encoding_options(options)
        for name in self._options.keys() & ("with_depth", "views", "present", "names", "metadata", "timestamps",
                                            "progress"):
            raise TypeError(f"{name}= is for one array, and not for the chunks of a store")
        if self._options.keys().isdisjoint(TARGETS):
            if options.get("lossless") is not None:
                raise ValueError("lossless=False needs a quality, such as qp=22")
            self._options["lossless"] = True
        Encoder(self._options)

    def encode(self, buf: Any) -> bytes:
        chunk = np.atleast_2d(ensure_ndarray(buf))
        if not chunk.dtype.isnative:
            raise TypeError(f"chunks return in this machine's byte order, so the store cannot have {chunk.dtype.str}")
        given = self._options.get("axes")
        axes = _axes.axes_of(chunk.shape, given or _axes_of_chunk(chunk.shape))
        # A codec returns the bytes as they lay in memory.
        if chunk.flags.f_contiguous and not chunk.flags.c_contiguous:
            chunk, axes = chunk.T, axes[::-1]
        options: dict[str, Any] = {**self._options, "axes": axes}
        return encode(chunk, **options)

    def decode(self, buf: Any, out: Any = None) -> Any:
        return ndarray_copy(decode(buf, threads=self._options.get("threads", 0)), out)

    def get_config(self) -> dict[str, Any]:
        plain = {name: np.asarray(value).tolist() for name, value in self._options.items()}
        return {"id": self.codec_id, **plain}

    def __repr__(self) -> str:
        return f"GFC({', '.join(f'{name}={value!r}' for name, value in self._options.items())})"


register_codec(GFC)
