"""The scenes of a collection, found among files and folders."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ._array_files import SUFFIXES
from ._images import count_images
from ._output import PathName

Paths = PathName | Iterable[PathName]


def _listed(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, (str, os.PathLike)) else [Path(path) for path in paths]


def _entries(folder: Path) -> list[Path]:
    return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))


def _scenes_below(path: Path) -> Iterator[Path]:
    """A folder is one scene if it holds more images than files of arrays. Otherwise it holds scenes."""
    try:
        entries = _entries(path)
    except OSError:
        # It is a file, or else converting it will tell why it cannot be read.
        yield path
        return
    arrays = {entry for entry in entries if entry.suffix.lower() in SUFFIXES}
    others = [entry.name for entry in entries if entry not in arrays and entry.suffix and not entry.is_dir()]
    if len(others) > len(arrays) and count_images(others) > max(len(arrays), 1):
        yield path
        return
    for entry in entries:
        if entry in arrays or entry.is_dir():
            yield from _scenes_below(entry)


def find_scenes(sources: Paths, folder: PathName) -> dict[Path, Path]:
    """The output of each scene. One that was found in a folder keeps its path below that."""
    scenes: dict[Path, Path] = {}
    for source in _listed(sources):
        found = list(_scenes_below(source))
        if not found:
            raise ValueError(f"{source} holds neither views nor files of arrays ({', '.join(SUFFIXES)})")
        for scene in found:
            name = Path(Path(os.path.abspath(scene)).name) if scene == source else scene.relative_to(source)
            target = Path(folder, f"{name if scene.is_dir() else name.with_suffix('')}.gfc")
            if scenes.setdefault(target, scene) != scene:
                raise ValueError(f"{scenes[target]} and {scene} would both become {target}; convert a folder that "
                                 "holds both, or give each its own output")
    return {scene: target for target, scene in scenes.items()}


def find_files(paths: Paths) -> list[Path]:
    """A folder stands for the .gfc files below it, in the order of their paths."""
    files = []
    for path in _listed(paths):
        found = sorted(file for file in path.rglob("[!.]*.gfc") if not file.is_dir()) if path.is_dir() else [path]
        if not found:
            raise ValueError(f"{path} holds no .gfc file")
        files += found
    return files
