"""What the axes of another program's array mean, and its cast to a type that GFC stores."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _axes
from ._array_files import USUAL_NAME, Variable
from ._axes import Samples

Note = Callable[[str], None]

# The orders that data sets use. The first of each length is that of the Light Field Toolbox.
_ORDERS = {2: ["hw"], 3: ["hwc", "chw"], 4: ["uvhw", "hwuv"], 5: ["uvhwc", "uvchw", "cuvhw", "hwcuv", "hwuvc"]}
# The samples that the super-resolution benchmark BasicLFSR cuts: mosaics, in MATLAB's order.
_MOSAIC_NAME = re.compile(r"[HLS]r_SAI_(y|cbcr)")


def _fits(axes: str, shape: tuple[int, ...]) -> bool:
    """A view has more pixels along each side than the grid has views."""
    sizes = dict(zip(axes, shape))
    others = [size for letter, size in sizes.items() if letter not in "hw"]
    return sizes.get("c", 1) <= _axes.MAX_CHANNELS and max(others, default=0) < min(sizes["h"], sizes["w"])


def find_axes(variable: Variable) -> str:
    """Takes an order only if no other that is in use fits the shape."""
    shape = variable.samples.shape
    orders = _ORDERS.get(len(shape), [])
    if variable.may_be_reversed and orders:
        if _MOSAIC_NAME.fullmatch(variable.name):
            orders = [orders[0][::-1]]
        elif variable.name == USUAL_NAME and len(shape) == 5 and _fits(orders[0][::-1], shape):
            orders = [orders[0][::-1]]
        elif not _fits(orders[0], shape):
            orders = orders + [order[::-1] for order in orders]
    fitting = [order for order in orders if _fits(order, shape)]
    if len(fitting) == 1:
        return fitting[0]
    examples = fitting or {3: ["thw", "vhw"], 4: ["thwc", "vhwc"], 5: ["uvhwc", "tuvhw"]}.get(len(shape), ["tuvhwc"])
    raise ValueError(f"cannot tell the order of the axes of the shape {shape}; give axes=, such as "
                     f"{' or '.join(map(repr, examples))} ({_axes.LEGEND})")


def arrange(variable: Variable, given_axes: object, grid: tuple[int, int] | None, note: Note) -> tuple[Samples, str]:
    """A view of the samples in the usual order, and its axes. With a grid, they are a mosaic of views."""
    samples = variable.samples
    if grid is None and _MOSAIC_NAME.fullmatch(variable.name):
        raise ValueError(f"{variable.name} is a mosaic of views; grid= says how many rows and columns it has")
    _axes.check_shape(samples.shape)
    axes = _axes.axes_of(samples.shape, find_axes(variable) if given_axes is None else given_axes)
    ordered = _axes.in_order(axes)
    if given_axes is None and axes != ordered:
        note(f"the shape {samples.shape} is taken as {axes}, and stored as {ordered}")
    if grid is None:
        return _axes.arranged(samples, axes, ordered), ordered
    if "u" in axes or "v" in axes:
        raise ValueError("grid= cuts one picture into views, but the array has views already")
    samples, at = _axes.arranged(samples, axes, ordered), ordered.index("h")
    height, width = samples.shape[at:at + 2]
    if height % grid[0] or width % grid[1]:
        raise ValueError(f"grid= of {grid[0]}x{grid[1]} does not divide a mosaic of {height} rows and {width} columns")
    tiles = samples.reshape(*samples.shape[:at], grid[0], height // grid[0], grid[1], width // grid[1],
                            *samples.shape[at + 2:])
    return tiles.swapaxes(at + 1, at + 2), ordered.replace("hw", "uvhw")


def cast(samples: Samples, dtype: np.dtype[Any], note: Note) -> Samples:
    """Floats from 0 to 1 fill the range of uint8 or uint16. Otherwise values stay, or are rounded to a float."""
    if samples.dtype.kind not in "bfiu":
        raise TypeError(f"the array has the type {samples.dtype}, which dtype= cannot make into samples")
    if samples.flags.f_contiguous and not samples.flags.c_contiguous:
        return cast(samples.T, dtype, note).T
    may_scale = samples.dtype.kind == "f" and dtype.name in ("uint8", "uint16")
    scale = np.iinfo(dtype).max if may_scale and samples.min() >= 0 and samples.max() <= 1 else 1
    result, largest_change = np.empty(samples.shape, dtype), 0.0
    # Part by part, since a light field of doubles may fill half the memory.
    for index in np.ndindex(samples.shape[:min(2, samples.ndim - 2)]):
        with np.errstate(invalid="ignore", over="ignore"):
            part = samples[index].astype(np.float64) * scale
            result[index] = np.rint(part) if scale > 1 else samples[index]
            finite = np.isfinite(part) | (dtype.kind != "f")
            change = float(np.abs(result[index] - part).max(initial=0, where=finite))
        if not np.isfinite(change) or (change > 0 and scale == 1 and dtype.kind != "f"):
            raise ValueError(f"{dtype} cannot hold these values, which go from {np.nanmin(samples)} to "
                             f"{np.nanmax(samples)}" + ("" if dtype.kind == "f" else ": it takes whole numbers in its "
                                                        "range, or as uint8 and uint16 floats from 0 to 1"))
        largest_change = max(largest_change, change)
    if scale > 1:
        note(f"values from 0 to 1 are scaled to 0 to {scale}")
    # What is left of k / 255 in a float is no change.
    if largest_change > (0.01 if scale > 1 else 0):
        note(f"rounding to {dtype} changes the samples by up to {largest_change:.2g}")
    return result
