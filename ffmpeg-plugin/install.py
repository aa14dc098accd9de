#!/usr/bin/python3
"""Adds GFC to an FFmpeg source tree, to be configured with --enable-version3 --enable-libgfc."""

import argparse
import functools
import re
import shutil
import sys
from pathlib import Path

from registrations import RELEASES, Insertion, Release, insertions

PLUGIN = Path(__file__).resolve().parent
OWN_FILES = ("libav*/*.[ch]", "doc/*.texi", "tests/fate/*.mak", "tests/ref/fate/*")


class UnexpectedTree(Exception):
    pass


def find_release(tree: Path) -> Release:
    header = tree / "libavcodec/version_major.h"
    version = re.search(r"LIBAVCODEC_VERSION_MAJOR +(\d+)", header.read_text("utf-8")) if header.is_file() else None
    if not version or int(version[1]) not in RELEASES:
        *older, newest = (release.name for release in RELEASES.values())
        raise UnexpectedTree(f"{tree} is not the source of FFmpeg {', '.join(older)} or {newest}")
    return RELEASES[int(version[1])]


def insert(content: str, insertion: Insertion) -> str:
    if "\n" + insertion.text in content:
        return content
    places = list(re.finditer("^" + insertion.anchor, content, re.MULTILINE))
    if len(places) != 1:
        raise UnexpectedTree(f"{insertion.path} has {len(places)} matches for '{insertion.anchor}' instead of one")
    start = places[0].start()
    return content[:start] + insertion.text + content[start:]


def check_no_other_version(path: str, content: str, wanted: list[Insertion]) -> None:
    for insertion in wanted:
        content = content.replace(insertion.text, "")
    if re.search(r"(\b|_|lib)gfc(\b|_)", content, re.IGNORECASE):
        raise UnexpectedTree(f"{path} has lines from another version of this installer; start from a fresh tree")


def plan_changes(tree: Path) -> dict[Path, str]:
    """Returns the new content of each file that must change. The others keep their times, for make's sake."""
    wanted = insertions(find_release(tree))
    contents: dict[Path, str] = {}
    for name in sorted({insertion.path for insertion in wanted}):
        own = [insertion for insertion in wanted if insertion.path == name]
        content = (tree / name).read_text("utf-8")
        check_no_other_version(name, content, own)
        contents[tree / name] = functools.reduce(insert, own, content)
    for source in sorted(path for pattern in OWN_FILES for path in PLUGIN.glob(pattern)):
        contents[tree / source.relative_to(PLUGIN)] = source.read_text("utf-8")
    return {path: text for path, text in contents.items() if not path.exists() or path.read_text("utf-8") != text}


def apply_changes(changes: dict[Path, str]) -> None:
    """Writes all the files aside before it moves any into place, so that a full disk leaves the tree as it was."""
    staged = {path: path.with_name(f".{path.name}.gfc-new") for path in changes}
    try:
        for path, text in changes.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path].write_text(text, "utf-8")
            if path.exists():
                shutil.copymode(path, staged[path])
        for path, new in staged.items():
            new.replace(path)
    finally:
        for new in staged.values():
            new.unlink(missing_ok=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path, help="the top folder of FFmpeg's source")
    tree: Path = parser.parse_args().tree
    try:
        changes = plan_changes(tree)
        apply_changes(changes)
    except (UnexpectedTree, OSError, UnicodeError) as error:
        print(f"{parser.prog}: {error}; nothing was changed", file=sys.stderr)
        return 1
    print(f"GFC is installed in {tree}: {len(changes)} files changed")
    return 0


if __name__ == "__main__":
    sys.exit(main())
