"""From a file to an array."""

from contextlib import closing
from typing import Any, Literal, Unpack, overload

from ._array import Array
from ._axes import Samples
from ._options import DecodeOptions, Options, items, whole
from ._reader import Reader, warn
from ._source import Data, Origin, Source, memory_source, open_source


class PartOptions(DecodeOptions, total=False):
    frame: int | None
    slab: int | None
    view: tuple[int, int] | None
    region: tuple[int, int, int, int] | None


def _open(source: Source, frame: int | None, options: Options) -> Array:
    try:
        return Array(Reader(source, frame, options))
    except BaseException:
        source.close()
        raise


def open(file: Origin, mode: Literal["r"] = "r", *, frame: int | None = None,
         **options: Unpack[DecodeOptions]) -> Array:
    """Opens a path, a binary file object or bytes as a lazy array, and decodes nothing yet.

    With `frame`, the array is that one frame of a sequence.
    """
    if mode not in ("r", "rb"):
        raise ValueError(f"gfc.open only reads, so there is no mode {mode!r}; gfc.write makes a file")
    return _open(open_source(file), frame, options)


def _part(array: Array, slab: object, view: object, region: object) -> dict[str, int | slice]:
    """The index that the command's options stand for, by axis."""
    key: dict[str, int | slice] = {}
    if slab is not None:
        key["s"] = array._index("slab", slab, "s")
    if view is not None:
        row, column = items("view", view, "(row, column)", 2)
        key["u"], key["v"] = array._index("view", row, "u"), array._index("view", column, "v")
    if region is not None:
        sides = items("region", region, "(x, y, width, height)", 4)
        left, top, width, height = (whole("region", side) for side in sides)
        view_height, view_width = array._layer.shape[:2]
        if not (0 <= left < left + width <= view_width and 0 <= top < top + height <= view_height):
            raise ValueError(f"region={region} does not lie within the views of {view_width}x{view_height} pixels")
        key["h"], key["w"] = slice(top, top + height), slice(left, left + width)
    return key


def _read(source: Source, with_depth: bool, frame: int | None = None, slab: object = None, view: object = None,
          region: object = None, **options: Any) -> Any:
    with _open(source, frame, options) as array:
        reader, key, arrays = array._reader, _part(array, slab, view, region), [array]
        if with_depth:
            if (depth := array.depth) is None:
                raise ValueError(f"{reader.prefix}with_depth= finds no depth beside the colour")
            if region is not None and depth._layer.shape[:2] != array._layer.shape[:2]:
                raise ValueError(f"{reader.prefix}the depth has another size than the colour, so region= cannot hold "
                                 "for both; index gfc.open(...).depth")
            arrays.append(depth)
        selections = [part._select(tuple(key.get(letter, slice(None)) for letter in part.axes)) for part in arrays]
        reader.fill(selections)
        wanted = selections[0].places(reader.frames[0].grid)
        if gaps := sum(len(facts.gaps & wanted.keys()) for facts in reader.frames):
            warn(f"{reader.prefix}the grid lacks {gaps} views, which are left as zeros; see gfc.open(...).present")
        return tuple(selection.result for selection in selections) if with_depth else selections[0].result


@overload
def read(file: Origin, *, with_depth: Literal[False] = False, **options: Unpack[PartOptions]) -> Samples: ...
@overload
def read(file: Origin, *, with_depth: Literal[True], **options: Unpack[PartOptions]) -> tuple[Samples, Samples]: ...


def read(file: Origin, *, with_depth: bool = False, **options: Unpack[PartOptions]) -> Any:
    """Decodes a path, a binary file object or bytes to an array of the shape and type that was written.

    `frame`, `slab`, `view=(row, column)` and `region=(x, y, width, height)` choose a part. `with_depth=True` returns
    the colour and the depth that is attached to it. DecodeOptions has the other keywords.
    """
    return _read(open_source(file), with_depth, **options)


@overload
def decode(data: Data, *, with_depth: Literal[False] = False, **options: Unpack[PartOptions]) -> Samples: ...
@overload
def decode(data: Data, *, with_depth: Literal[True], **options: Unpack[PartOptions]) -> tuple[Samples, Samples]: ...


def decode(data: Data, *, with_depth: bool = False, **options: Unpack[PartOptions]) -> Any:
    """As gfc.read, for the bytes of a file in any buffer."""
    return _read(memory_source(data), with_depth, **options)


def render(file: Origin, at: tuple[float, float] | None = None, *, focus: float = 0, aperture: float = 0, slab: int = 0,
           frame: int = 0, **options: Unpack[DecodeOptions]) -> Samples:
    """Renders one picture, as Array.render does. For several, open the file, which then decodes it only once."""
    with open(file, frame=frame, **options) as array:
        return array.render(at, focus=focus, aperture=aperture, slab=slab)


def verify(file: Origin, **options: Unpack[DecodeOptions]) -> None:
    """Decodes every view and checks every checksum, and keeps nothing. Raises what reading would raise."""
    if options.get("salvage"):
        raise ValueError("salvage= would pass over what gfc.verify is to find")
    with closing(open_source(file)) as source:
        reader = Reader(source, None, options)
        reader.visit(range(len(reader.frames)), lambda decoder, _: decoder.decode_all())
