"""One frame in memory, from which pictures are rendered."""

import ctypes

import numpy as np

from . import _images
from ._axes import Samples
from ._decoder import Decoder
from ._description import Description
from ._errors import check
from ._native import codec, own

_BAND_ROWS = 32  # Ctrl-C is heard between two bands.


class LightField:
    def __init__(self, decoder: Decoder) -> None:
        handle = ctypes.c_void_p()
        decoder.check(codec.gfc_decoder_load_light_field(decoder.pointer, ctypes.byref(handle)))
        self._pointer = own(self, handle.value, codec.gfc_light_field_destroy)

    def render(self, slab: int, row: float, column: float, focus: float, aperture: float) -> Samples:
        description = Description(codec.gfc_light_field_description(self._pointer))
        layer = description.views
        picture = np.empty(layer.shape, np.uint16)
        for top in range(0, layer.height, _BAND_ROWS):
            band = picture[top:top + _BAND_ROWS]
            check(codec.gfc_light_field_render(self._pointer, slab, column, row, focus, aperture, top, len(band),
                                               band.ctypes.data),
                  f"slab {slab} has no view, or focus={focus} or aperture={aperture} is out of range")
        if layer.is_yuv:
            return _images.rgb_of_rendered(description, picture)
        return (picture * layer.step if layer.step else picture).astype(layer.dtype, copy=False)
