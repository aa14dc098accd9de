"""What libgfc_files knows: image files and folders of views, the names of views, and how YUV becomes RGB."""

import ctypes
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from ._axes import Samples
from ._description import Description, Layer
from ._errors import error_of
from ._labels import PATHS_TAG
from ._native import NAME_CALLBACK, NOTE_CALLBACK, DecoderOption, Detail, Result, bytes_at, files_library, own
from ._task import Barrier, Meter, run


class _Files:
    """A gfc_files."""

    def __init__(self) -> None:
        self.library = files_library()
        self.pointer = own(self, self.library.gfc_files_create(), self.library.gfc_files_destroy)

    def check(self, result: int) -> None:
        if result != Result.OK:
            raise error_of(result, os.fsdecode(self.library.gfc_files_error(self.pointer)))

    def listen(self, note: Callable[[str], None]) -> None:
        self._listener = NOTE_CALLBACK(lambda _user, sentence: note(os.fsdecode(sentence)))
        self.library.gfc_files_set_note(self.pointer, self._listener, None)

    @contextmanager
    def image(self, layer: Layer, make: Callable[..., int], *arguments: object) -> Iterator[tuple[object, Samples]]:
        """The handle that `make` gives, and its samples, which last as long as it does."""
        image = ctypes.c_void_p()
        self.check(make(*arguments, ctypes.byref(image)))
        try:
            size = layer.height * layer.width * layer.channels * layer.stored_dtype.itemsize
            samples = np.frombuffer(bytes_at(self.library.gfc_image_samples(image), size), layer.stored_dtype)
            yield image, samples.reshape(layer.shape)
        finally:
            self.library.gfc_image_destroy(image)


def rgb_of_view(description: Description, view: int) -> Samples:
    files = _Files()
    with files.image(description.views, files.library.gfc_image_from_view, files.pointer, description.pointer,
                     view) as (_, samples):
        return samples.copy()


def rgb_of_rendered(description: Description, rendered: Samples) -> Samples:
    files = _Files()
    with files.image(description.views, files.library.gfc_image_create, files.pointer,
                     description.pointer) as (image, samples):
        samples[...] = rendered
        files.check(files.library.gfc_image_convert_rendered(image, description.pointer))
        return samples.copy()


def view_names(description: Description, frame: int) -> list[str]:
    files = _Files()
    names: list[str] = []

    def keep(_user: object, name: bytes) -> int:
        names.append(name.decode(errors="replace"))
        return 0

    take, paths = NAME_CALLBACK(keep), description.block(PATHS_TAG)
    if not paths:
        files.check(files.library.gfc_files_view_names(files.pointer, b"", description.pointer, take, None))
        return names
    files.check(files.library.gfc_files_stored_names(files.pointer, description.pointer, take, None))
    if b"#" in paths:
        return names
    return [re.sub("#+", lambda digits: str(frame).zfill(len(digits[0])), name) for name in names]


def count_images(names: list[str]) -> int:
    """By their extensions."""
    files, is_image, count = _Files(), ctypes.c_int(), 0
    for name in names:
        files.check(files.library.gfc_files_is_image_name(files.pointer, os.fsencode(name), ctypes.byref(is_image)))
        count += is_image.value
    return count


class Importer:
    """An image, or a folder of views."""

    def __init__(self, path: str, grid: tuple[int, int] | None, threads: int, note: Callable[[str], None]) -> None:
        self._files = files = _Files()
        library, handle = files.library, ctypes.c_void_p()
        files.listen(note)
        files.check(library.gfc_files_set(files.pointer, DecoderOption.THREADS, threads))
        files.check(library.gfc_importer_create(files.pointer, ctypes.byref(handle)))
        # The gfc_files must outlast the importer.
        self._pointer = own(self, handle.value, lambda pointer: files.library.gfc_importer_destroy(pointer))
        self.description = Description()
        if grid:
            files.check(library.gfc_importer_set_grid(self._pointer, *grid, 0))
        barrier = Barrier()
        # To the library, "-" is standard input.
        run(lambda: self._open("./-" if path == "-" else path), lambda: None, barrier, Meter(barrier), None)

    def _open(self, path: str) -> None:
        files = self._files
        files.check(files.library.gfc_importer_open(self._pointer, (ctypes.c_char_p * 1)(os.fsencode(path)), 1))
        files.check(files.library.gfc_importer_describe(self._pointer, Detail.ALL, self.description.pointer))
        files.check(files.library.gfc_importer_prepare(self._pointer))

    def pull(self, position: int, view: int) -> None:
        self._files.check(self._files.library.gfc_importer_pull(self._pointer, position, view))

    def views(self) -> Iterator[Samples]:
        """Each lasts until the next is taken."""
        slabs, rows, columns = self.description.grid
        for position in sorted(set(range(slabs * rows * columns)) - self.description.gaps):
            with self._files.image(self.description.views, self._files.library.gfc_importer_read, self._pointer,
                                   position) as (_, samples):
                yield samples
