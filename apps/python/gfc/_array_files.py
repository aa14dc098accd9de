"""Arrays in the files of other programs: NumPy's .npy, MATLAB's .mat, and HDF5."""

import importlib
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from ._axes import Samples
from ._errors import FormatError

SUFFIXES = (".npy", ".mat", ".h5", ".hdf5", ".hdf")
USUAL_NAME = "LF"  # In the Light Field Toolbox, and in the data sets that were made with it.
_MATLAB_TYPES = {"double": "float64", "single": "float32", "logical": "bool",
                 **{f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}}

Shapes = Mapping[str, tuple[int, ...] | None]  # None for a variable that is no array of numbers.


@dataclass
class Variable:
    samples: Samples
    name: str
    others: list[str]
    # HDF5 does not say whether MATLAB wrote it, and so whether its axes are reversed.
    may_be_reversed: bool = False


def _need(module: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"reading {purpose} needs the package {module.partition('.')[0]}") from error


@contextmanager
def _reading(path: str, kind: str) -> Iterator[None]:
    """Other readers meet damage with exceptions of every type."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise FormatError(f"{path}: no valid {kind} file: {error}") from error


def _choose(path: str, shapes: Shapes, wanted: str | None) -> str:
    arrays = {name: shape for name, shape in shapes.items() if shape and sum(side > 1 for side in shape) >= 2}
    if wanted is not None:
        found = [name for name in arrays if name == wanted.lstrip("/")]
    else:
        found = ([name for name in arrays if name == USUAL_NAME] or [name for name in arrays if len(arrays[name]) >= 4]
                 or list(arrays))
    if len(found) == 1:
        return found[0]
    if not arrays:
        raise ValueError(f"{path}: holds no array of samples" + (f", only {', '.join(shapes)}" if shapes else ""))
    problem = "holds several arrays" if wanted is None else f"has no array {wanted!r}"
    raise ValueError(f"{path}: {problem}; variable= takes one of "
                     + ", ".join(f"{name} {shape}" for name, shape in arrays.items()))


def _read_npy(path: str, wanted: str | None) -> Variable:
    if wanted is not None:
        raise ValueError(f"{path}: a .npy file has one array, so variable= does not apply")
    with _reading(path, ".npy"):
        return Variable(np.load(path, mmap_mode="r"), "", [])


def _read_mat5(path: str, wanted: str | None) -> Variable:
    matlab = _need("scipy.io", ".mat files")
    with _reading(path, ".mat"):
        variables = {name: (shape, kind) for name, shape, kind in matlab.whosmat(path, appendmat=False)}
    name = _choose(path, {name: shape if kind in _MATLAB_TYPES else None
                          for name, (shape, kind) in variables.items()}, wanted)
    with _reading(path, ".mat"):
        samples = np.asarray(matlab.loadmat(path, appendmat=False, variable_names=[name])[name])
    # MATLAB stores whole numbers in the smallest type that holds them.
    samples = samples.astype(_MATLAB_TYPES[variables[name][1]], copy=False) if samples.dtype.kind in "fiu" else samples
    return Variable(samples, name, [other for other in variables if other != name])


def _read_hdf5(path: str, wanted: str | None, is_mat: bool = False) -> Variable:
    h5py = _need("h5py", "HDF5 and .mat files of version 7.3")
    shapes: dict[str, tuple[int, ...] | None] = {}
    classes: dict[str, str] = {}

    def note(name: str, node: Any) -> None:
        if isinstance(node, h5py.Dataset) and not name.startswith("#"):
            stated = node.attrs.get("MATLAB_class", "double" if is_mat else "")
            classes[name] = kind = stated.decode() if isinstance(stated, bytes) else str(stated)
            is_numeric = node.shape and node.dtype.kind in "bfiu" and (not kind or kind in _MATLAB_TYPES)
            shapes[name] = node.shape[::-1 if kind else 1] if is_numeric else None

    with _reading(path, "HDF5"):
        file = h5py.File(path, "r")
    with file:
        with _reading(path, "HDF5"):
            file.visititems(note)
        name = _choose(path, shapes, wanted)
        with _reading(path, "HDF5"):
            samples = file[name][...]
    others = sorted({other.partition("/")[0] if "/" not in name else other for other in shapes if other != name})
    samples = samples.astype(bool) if classes[name] == "logical" else samples
    return Variable(samples.T if classes[name] else samples, name, others, may_be_reversed=not classes[name])


def reader_of(path: str) -> Callable[[str, str | None], Variable] | None:
    """By the content, else by the name. None for anything else, which may be an image or a folder of views."""
    if os.path.isdir(path):
        return None
    with open(path, "rb") as file:
        start = file.read(520)
    suffix = os.path.splitext(path)[1].lower()
    if b"\x89HDF\r\n\x1a\n" in (start[:8], start[512:]):
        return lambda path, wanted: _read_hdf5(path, wanted, start.startswith(b"MATLAB") or suffix == ".mat")
    if start.startswith(b"\x93NUMPY") or suffix == ".npy":
        return _read_npy
    if start.startswith(b"MATLAB") or suffix == ".mat":
        return _read_mat5
    return _read_hdf5 if suffix in SUFFIXES else None
