"""Importing this lets Pillow open and save .gfc files. The views and frames of a file are the frames of its image."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, ImageFile, ImageSequence

from . import _axes, _reading
from ._axes import Samples
from ._encoding import write
from ._errors import Error
from ._native import has_signature
from ._options import EncodeOptions

__all__: list[str] = []

_BLOCKS = {"icc_profile": "iccp", "exif": "exif", "xmp": "xmp "}
_EXIF_PREFIX = b"Exif\0\0"
_ORIENTATION = 0x0112
_PLAIN_MODES = ("1", "L", "LA", "RGB", "RGBA", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")


@contextmanager
def _as_os_error() -> Iterator[None]:
    """That is what Pillow's users catch."""
    try:
        yield
    except Error as error:
        raise OSError(str(error)) from error


def _as_image(view: Samples, max_value: int | None) -> Any:
    """Pillow has 8 bits for colour. One channel keeps values of more bits as they are."""
    is_grey = view.shape[-1] == 1
    if max_value is None:
        if not is_grey or view.dtype == np.uint32:
            raise OSError(f"Pillow has no mode for {view.shape[-1]} channels of {view.dtype}; gfc.read takes them")
        view = view.astype(np.float32 if view.dtype.kind == "f" else np.int32, copy=False)
    elif max_value != 255 and not (is_grey and (max_value == 1 or max_value > 255)):
        view = ((view.astype(np.uint32) * 255 + max_value // 2) // max_value).astype(np.uint8)
    return Image.fromarray(view[..., 0] if is_grey else view)


class _GfcImageFile(ImageFile.ImageFile):  # type: ignore[misc]
    format = "GFC"
    format_description = "Graph Fourier Codec"

    def _open(self) -> None:
        with _as_os_error():
            self._array = array = _reading.open(self.fp.read())
        sizes = dict.fromkeys(_axes.ALL, 1) | dict(zip(array.axes, array.shape))
        self._views = np.argwhere(_axes.arranged(array.present, _leading(array.axes), "tsuv"))
        self._frame, self._loaded_frame = 0, -1
        self._size = sizes["w"], sizes["h"]
        mode = _as_image(np.zeros((1, 1, sizes["c"]), array.dtype), array.max_value).mode
        # Since Pillow 10.1, `mode` is a property.
        setattr(self, "_mode" if isinstance(getattr(Image.Image, "mode", None), property) else "mode", mode)
        self.tile: list[object] = []
        self.n_frames = len(self._views)
        self.is_animated = self.n_frames > 1
        self.info.update({name: array.metadata[tag] for name, tag in _BLOCKS.items() if tag in array.metadata})
        if "exif" in self.info:
            self.info["exif"] = _EXIF_PREFIX + self.info["exif"]
        elif orientation := array.metadata.get("ornt"):
            exif = Image.Exif()
            exif[_ORIENTATION] = orientation[0]
            self.info["exif"] = exif.tobytes()
        if array.fps:
            self.info["duration"] = 1000 / array.fps

    def seek(self, frame: int) -> None:
        if self._seek_check(frame):
            self._frame = frame

    def tell(self) -> int:
        return self._frame

    def load(self) -> Any:
        if self._loaded_frame != self._frame:
            array, place = self._array, dict(zip("tsuv", self._views[self._frame]))
            with _as_os_error():
                view = array[tuple(place.get(letter, slice(None)) for letter in array.axes)]
            axes = "".join(letter for letter in array.axes if letter not in place)
            image = _as_image(_axes.arranged(view, axes, "hwc"), array.max_value)
            self.im, self._size, self.readonly = image.im, image.size, image.readonly
            self._loaded_frame = self._frame
            if self._exclusive_fp and self.fp:
                self.fp.close()
        return Image.Image.load(self)


def _leading(axes: str) -> str:
    return "".join(letter for letter in axes if letter in "tsuv")


def _samples_of(image: Any) -> Samples:
    if image.mode in ("P", "PA") or (image.mode in ("L", "RGB") and "transparency" in image.info):
        has_alpha = image.mode == "PA" or "transparency" in image.info or image.palette.mode == "RGBA"
        image = image.convert("LA" if image.mode == "L" else "RGBA" if has_alpha else "RGB")
    if image.mode not in _PLAIN_MODES:
        raise OSError(f"cannot write mode {image.mode} as GFC")
    return np.asarray(image)


def _write(image: Any, file: BinaryIO, samples: Samples, options: dict[str, Any]) -> None:
    given = {"icc_profile": image.info.get("icc_profile"), **image.encoderinfo}
    metadata = dict(given.get("metadata") or {})
    for name, tag in _BLOCKS.items():
        if block := given.get(name):
            metadata[tag] = (block.tobytes() if isinstance(block, Image.Exif) else block).removeprefix(_EXIF_PREFIX)
    if "exif" in metadata:
        exif = Image.Exif()
        exif.load(metadata["exif"])
        if exif.get(_ORIENTATION) in range(2, 9):
            metadata["ornt"] = bytes([exif[_ORIENTATION]])
    # As with every format, Pillow passes on keywords that are meant for others.
    options |= {name: value for name, value in given.items() if name in EncodeOptions.__annotations__}
    options["metadata"] = metadata
    write(file, samples, **options)


def _save(image: Any, file: BinaryIO, _name: object) -> None:
    _write(image, file, _samples_of(image), {})


def _save_all(image: Any, file: BinaryIO, _name: object) -> None:
    given = image.encoderinfo
    frames = [_samples_of(frame) for each in [image, *given.get("append_images", [])]
              for frame in ImageSequence.Iterator(each)]
    image.encoderinfo = given
    if len({(frame.shape, frame.dtype) for frame in frames}) > 1:
        raise ValueError("the frames of a GFC file must have one size and mode")
    timing = {"fps": 1000 / given["duration"]} if given.get("duration") and "fps" not in given else {}
    _write(image, file, np.stack(frames), {"axes": "thwc"[:frames[0].ndim + 1], **timing})


Image.register_open(_GfcImageFile.format, _GfcImageFile, has_signature)
Image.register_save(_GfcImageFile.format, _save)
Image.register_save_all(_GfcImageFile.format, _save_all)
Image.register_extension(_GfcImageFile.format, ".gfc")
