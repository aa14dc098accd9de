"""GFC, the Graph Fourier Codec: pictures, depth maps and light fields as NumPy arrays.

    gfc.write("scene.gfc", array, lossless=True)    # (rows, columns, height, width, channels)
    array = gfc.read("scene.gfc")
    with gfc.open("scene.gfc") as field:            # decodes only what the index needs
        patch = field[:, :, 100:164, 200:264]

gfc.collection works on many files. gfc.pillow, gfc.imageio and gfc.numcodecs are plugins.
"""

from . import collection
from ._array import Array
from ._convert import convert
from ._encoding import encode, write
from ._errors import Error, FormatError, LimitError, TruncatedError, UnsupportedError
from ._native import codec as _codec
from ._options import DecodeOptions, EncodeOptions
from ._reading import decode, open as open, read, render, verify

__version__: str = _codec.gfc_version().decode()

# Without `open`, so that `from gfc import *` spares the built-in function.
__all__ = ["Array", "DecodeOptions", "EncodeOptions", "Error", "FormatError", "LimitError", "TruncatedError",
           "UnsupportedError", "collection", "convert", "decode", "encode", "read", "render", "verify", "write"]

# Tracebacks and pickles then hold the public names.
for _name in {*__all__, open.__name__} - {"collection"}:
    globals()[_name].__module__ = __name__
