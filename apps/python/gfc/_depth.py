"""How depth maps are described to the encoder. The rules are the command's, so that both write the same bytes."""

import numbers
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ._axes import Samples
from ._description import Description, Layer
from ._native import Depth, Property, RealProperty, Sample
from ._options import Options, number, positive

_LARGEST = 65535


def _whole_steps(values: Samples, step: float) -> Samples:
    # Halves go up, as in C.
    steps: Samples = np.floor(values.astype(np.float64) / step + 0.5)
    return steps


def with_step(layer: Layer, maps: Iterable[Samples], options: Options) -> Layer:
    """Under depth_step=, floats are stored as whole steps if all of them fit 16 bits."""
    if "depth_step" not in options:
        return layer
    step = positive("depth_step", options["depth_step"])
    if layer.sample != Sample.FLOAT32:
        raise ValueError(f"depth_step= is for maps of float32, not {layer.dtype}; depth_unit= gives metres per step")

    def fits(values: Samples) -> bool:
        steps = _whole_steps(values, step)
        return bool(((values == 0) | (steps >= 1) & (steps <= _LARGEST)).all())

    return replace(layer, step=step, sample=Sample.UNSIGNED if all(map(fits, maps)) else Sample.FLOAT32)


def as_stored(samples: Samples, layer: Layer) -> Samples:
    """Copies only booleans, what is in another byte order, and what is to become whole steps."""
    if samples.dtype == bool:
        samples = samples.view(np.uint8) != 0  # Pillow's true is 255.
    values = _whole_steps(samples, layer.step) if layer.step and layer.sample == Sample.UNSIGNED else samples
    return values.astype(layer.stored_dtype, copy=False)


def check_bound(name: str, layer: Layer, options: Options) -> None:
    bound = number(name, options.get(name, 0))
    if layer.dtype.kind == "f" and not layer.step:
        return
    if not bound.is_integer() or (layer.sample == Sample.UNSIGNED and bound > _LARGEST):
        limit = f" up to {_LARGEST}" if layer.sample == Sample.UNSIGNED else ""
        raise ValueError(f"{name}= takes a whole number{limit} {'of steps' if layer.step else f'for {layer.dtype}'}, "
                         f"not {options[name]}")


def _holes(layer: Layer, maps: Iterable[Samples], options: Options) -> list[float] | None:
    """None stands for the library's default."""
    if "no_reading" in options:
        given = options["no_reading"]
        is_none = isinstance(given, str) and given == "none"
        values = [] if is_none else [given] if isinstance(given, (numbers.Real, str)) else given
        holes = np.array([number("no_reading", value) for value in values])
        return list(_whole_steps(holes, layer.step) if layer.step and layer.sample == Sample.UNSIGNED else holes)
    lossy = ("qp", "psnr", "bpp") if "depth" in options else ("depth_qp",)
    has_losses = options.get("max_error" if "depth" in options else "depth_max_error") or options.keys() & lossy
    may_list = "views" not in options and options.get("profile", "extended").lower() == "extended"
    # Some sensors write 65535 where they have no reading. Only coding with losses needs to know.
    if has_losses and may_list and layer.dtype == np.uint16 and any(values.max() == _LARGEST for values in maps):
        return [0, _LARGEST]
    return None


def describe_depth(description: Description, layer: Layer, maps: Iterable[Samples], options: Options) -> None:
    """`layer` and `maps` are the views themselves under depth=, and otherwise those of with_depth=."""
    if layer.channels != 1:
        raise ValueError(f"a depth map has one channel, but this has {layer.channels}")
    description[Property.DEPTH] = Depth.ONLY if "depth" in options else Depth.ATTACHED
    description.set_real(RealProperty.DEPTH_FLOAT_STEP, layer.step)
    for name, real in (("depth_unit", RealProperty.DEPTH_UNIT), ("disparity_scale", RealProperty.DISPARITY_SCALE)):
        if name in options:
            description.set_real(real, positive(name, options[name]))
    if "depth" not in options:
        description.set_attached(layer)
        check_bound("depth_max_error", layer, options)
    if (holes := _holes(layer, maps, options)) is not None:
        description.set_no_reading(holes)
