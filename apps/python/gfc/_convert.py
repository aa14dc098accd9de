"""From the file or folder of one scene to a GFC file."""

import io
import os
from typing import Any, Unpack

import numpy as np
import numpy.typing as npt

from . import _depth, _images, _labels
from ._arrangement import Note, arrange, cast
from ._array_files import Variable, reader_of
from ._axes import check_shape
from ._description import MAX_GRID_SIDE, TYPE_NAMES
from ._encoder import Encoder, Frame
from ._encoding import encode
from ._errors import Error
from ._options import EncodeOptions, Options, encoding_options, items, whole
from ._output import PathName, output

_ARRAY_OPTIONS = ("variable", "dtype", "axes", "max_value", "present", "names", "with_depth", "depth_step", "views",
                  "fps", "timestamps", "group", "low_delay")


class ConvertOptions(EncodeOptions, total=False):
    variable: str | None
    dtype: npt.DTypeLike
    grid: tuple[int, int] | None


def checked_options(options: Options) -> dict[str, Any]:
    """Raises what no scene could mend."""
    rest = dict(options)
    variable, dtype, grid = (rest.pop(name, None) for name in ("variable", "dtype", "grid"))
    checked = encoding_options(rest)
    Encoder(checked)
    if variable is not None:
        checked["variable"] = str(variable)
    if dtype is not None:
        checked["dtype"] = np.dtype(dtype)
        if checked["dtype"].name not in TYPE_NAMES:
            raise TypeError(f"dtype= takes one of {', '.join(TYPE_NAMES)}, not {dtype}")
    if grid is not None:
        checked["grid"] = tuple(whole("grid", side) for side in items("grid", grid, "(rows, columns)", 2))
        if not 1 <= min(checked["grid"]) <= max(checked["grid"]) <= MAX_GRID_SIDE:
            raise ValueError(f"grid= takes 1 to {MAX_GRID_SIDE} rows and columns, not {grid}")
    return checked


def _encode_variable(variable: Variable, options: dict[str, Any], note: Note) -> bytes:
    dtype, samples = options.pop("dtype", None), variable.samples
    check_shape(samples.shape)
    if dtype is not None:
        variable.samples = cast(samples, dtype, note)
    elif samples.dtype.itemsize > 4 and samples.dtype.kind in "fiu":
        casts = "float32, or uint8 or uint16 for values from 0 to 1" if samples.dtype.kind == "f" else "int32 or less"
        raise TypeError(f"the array has the type {samples.dtype.name}, which GFC cannot keep to the bit; give dtype= "
                        f"with {casts}")
    samples, options["axes"] = arrange(variable, options.get("axes"), options.pop("grid", None), note)
    if variable.others:
        note(f"only {variable.name} is stored, not {', '.join(variable.others)}")
    return encode(samples, **options)


def _encode_images(path: str, options: dict[str, Any], note: Note) -> bytes:
    grid = options.pop("grid", None)
    for name in _ARRAY_OPTIONS:
        if name in options:
            raise ValueError(f"{name}= is for files of arrays; the gfc command has more options for images")
    if grid and not os.path.isdir(path):
        raise ValueError("grid= is for a folder of views; the gfc command takes one image of all the views")
    importer = _images.Importer(path, grid, int(options.get("threads", 0)), note)
    description, buffer = importer.description, io.BytesIO()
    if "depth" in options:
        _depth.describe_depth(description, description.views, importer.views(), options)
    _depth.check_bound("max_error", description.views, options)
    _labels.set_metadata(description, options)
    with output(buffer) as take:
        Encoder(options).encode([Frame(description, importer.pull)], 1, take)
    return buffer.getvalue()


def convert(source: PathName, target: PathName, **options: Unpack[ConvertOptions]) -> list[str]:
    """Encodes a .mat, HDF5 or .npy file, an image or a folder of views. Returns what the user should know about it.

    `variable` names the array in the file, `axes` gives the order of its axes there, `dtype` casts it, and `grid` cuts
    a mosaic into rows and columns of views. Each is asked for where the file does not tell. The other keywords are
    those of gfc.encode.
    """
    path, checked = os.fsdecode(source), checked_options(options)
    if os.path.exists(target) and os.path.samefile(path, target):
        raise ValueError(f"{path} is the input; choose another output")
    notes: list[str] = []
    read = reader_of(path)
    try:
        data = (_encode_variable(read(path, checked.pop("variable", None)), checked, notes.append) if read
                else _encode_images(path, checked, notes.append))
    except (Error, TypeError, ValueError, ImportError) as error:
        if len(error.args) == 1 and path.rstrip("/") not in str(error):
            raise type(error)(f"{path}: {error}") from None
        raise
    # Only now, so that a process which is killed while it encodes leaves nothing at all.
    with output(target) as take:
        take(memoryview(data))
    return notes
