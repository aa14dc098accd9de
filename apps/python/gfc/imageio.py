"""Importing this lets imageio read and write .gfc files. An image is one frame: a picture, or a whole light field."""

from collections.abc import Iterator
from types import EllipsisType
from typing import Any

import imageio
import numpy as np

from . import _axes, _reading
from ._array import Array
from ._axes import Samples
from ._encoding import encode
from ._native import has_signature

__all__: list[str] = []

_EXTENSION = ".gfc"
Index = int | EllipsisType | None


def _count(array: Array) -> int:
    return dict(zip(array.axes, array.shape)).get("t", 1)


def _image(array: Array, index: int) -> Any:
    if not -_count(array) <= index < _count(array):
        raise IndexError(f"there is no image {index} in a file of {_count(array)}")
    return array[tuple(index if letter == "t" else slice(None) for letter in array.axes)]


def _metadata(array: Array) -> dict[str, Any]:
    facts = {name: getattr(array, name) for name in ("axes", "max_value", "max_error", "depth_unit", "fps")}
    return {name: value for name, value in facts.items() if value is not None} | {"metadata": dict(array.metadata)}


def _encoded(images: list[Samples], options: dict[str, Any], is_batch: bool) -> bytes:
    if len(images) == 1 and not is_batch:
        return encode(images[0], **options)
    if len({(image.shape, image.dtype) for image in images}) > 1:
        raise ValueError("the images of a GFC file must have one shape and type")
    axes = _axes.axes_of(images[0].shape, (options.get("axes") or "").removeprefix("t") or None)
    options = {**options, "axes": "t" + axes}
    return encode(np.stack(images), **options)


class _Plugin:
    """For imageio.v3, and for all of imageio since that came."""

    def __init__(self, request: Any) -> None:
        self.request = request
        self._array: Array | None = None
        self._images: list[Samples] = []
        self._options: dict[str, Any] = {}
        self._is_batch = False
        is_read = request.mode.io_mode == imageio.core.request.IOMode.read
        if not (has_signature(request.firstbytes) if is_read else request.extension in (_EXTENSION, None, "")):
            raise imageio.core.request.InitializationError("this is no GFC file")

    def _opened(self, **options: Any) -> Array:
        if self._array is None:
            self._array = _reading.open(self.request.get_file(), **options)
        return self._array

    def read(self, *, index: Index = None, **options: Any) -> Any:
        """With no index, the array as it was written."""
        array = self._opened(**options)
        if index is None or index is Ellipsis:
            return array[...] if index is None else _axes.arranged(array[...], array.axes, _frames_first(array))
        return _image(array, index)

    def iter(self, **options: Any) -> Iterator[Any]:
        array = self._opened(**options)
        return (_image(array, index) for index in range(_count(array)))

    def properties(self, index: Index = None) -> Any:
        array = self._opened()
        sizes = {"t": 1, **dict(zip(array.axes, array.shape))}
        axes = array.axes if index is None else _frames_first(array)[0 if index is Ellipsis else 1:]
        return imageio.core.v3_plugin_api.ImageProperties(
            shape=tuple(sizes[letter] for letter in axes), dtype=array.dtype, is_batch="t" in axes,
            n_images=sizes["t"] if "t" in axes else None)

    def metadata(self, index: Index = None, exclude_applied: bool = True) -> dict[str, Any]:
        return _metadata(self._opened())

    def write(self, ndimage: Any, *, is_batch: bool | None = None, **options: Any) -> bytes | None:
        """A list, a batch or several calls make a video."""
        is_batch = isinstance(ndimage, (list, tuple)) if is_batch is None else is_batch
        self._images += [np.array(image) for image in (ndimage if is_batch else [ndimage])]
        self._options, self._is_batch = options, self._is_batch or is_batch
        if self.request.raw_uri != imageio.core.request.RETURN_BYTES:
            return None
        return _encoded(self._images, options, self._is_batch)

    def close(self) -> None:
        images, self._images = self._images, []
        try:
            if self._array is not None:
                self._array.close()
            if images and self.request.raw_uri != imageio.core.request.RETURN_BYTES:
                # The old file stays if encoding fails.
                data = _encoded(images, self._options, self._is_batch)
                self.request.get_file().write(data)
        finally:
            self.request.finish()

    def __enter__(self) -> "_Plugin":
        return self

    def __exit__(self, failure: object, *_details: object) -> None:
        if failure:
            self._images = []
        self.close()


class _Recogniser(_Plugin):
    """Stands first among the plugins, since Pillow's would take a file with no name for its first view alone."""

    def __init__(self, request: Any) -> None:
        if request.mode.io_mode != imageio.core.request.IOMode.read:
            raise imageio.core.request.InitializationError("this only reads")
        super().__init__(request)


def _frames_first(array: Array) -> str:
    return "t" + array.axes.replace("t", "")


class _Format(imageio.core.Format):  # type: ignore[misc]
    """For imageio before 2.16, such as Debian 12's."""

    def _can_read(self, request: Any) -> bool:
        return has_signature(request.firstbytes)

    def _can_write(self, request: Any) -> bool:
        return bool(request.extension == _EXTENSION)

    class Reader(imageio.core.Format.Reader):  # type: ignore[misc]
        def _open(self, **options: Any) -> None:
            self._array = _reading.open(self.request.get_file(), **options)

        def _close(self) -> None:
            self._array.close()

        def _get_length(self) -> int:
            return _count(self._array)

        def _get_data(self, index: int) -> tuple[Any, dict[str, Any]]:
            return _image(self._array, index), _metadata(self._array)

        def _get_meta_data(self, _index: int | None) -> dict[str, Any]:
            return _metadata(self._array)

    class Writer(imageio.core.Format.Writer):  # type: ignore[misc]
        def _open(self, **options: Any) -> None:
            self._options = options
            self._images: list[Samples] = []

        def _append_data(self, image: Samples, _meta: object) -> None:
            self._images.append(np.array(image))

        def _close(self) -> None:
            if self._images:
                data = _encoded(self._images, self._options, self.request.mode[1] in "IV")
                self.request.get_file().write(data)


def _register() -> None:
    if not hasattr(imageio, "v3"):
        imageio.formats.add_format(_Format("GFC", "Graph Fourier Codec", _EXTENSION, "iIvV"), overwrite=True)
        return
    config = imageio.config
    plugin = config.PluginConfig("GFC", _Plugin.__name__, __name__)
    others = dict(config.known_plugins)
    config.known_plugins.clear()
    config.known_plugins["GFC-by-content"] = config.PluginConfig("GFC-by-content", _Recogniser.__name__, __name__)
    config.known_plugins.update(others, GFC=plugin, gfc=plugin)
    config.known_extensions[_EXTENSION] = [config.FileExtension(extension=_EXTENSION, priority=["GFC"], name="GFC")]


_register()
