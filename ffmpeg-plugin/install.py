#!/usr/bin/python3
"""Adds GFC to an FFmpeg source tree, to be configured with --enable-version3 --enable-libgfc."""

import argparse
import os
import re
import sys
from pathlib import Path

from registrations import RELEASES, Insertion, Release, insertions

PLUGIN = Path(__file__).resolve().parent


class UnexpectedTree(Exception):
    pass


def find_release(tree: Path) -> Release:
    header = tree / "libavcodec/version_major.h"
    version = re.search(r"LIBAVCODEC_VERSION_MAJOR +(\d+)", header.read_text("utf-8")) if header.is_file() else None
    if not version or int(version[1]) not in RELEASES:
        names = " or ".join(release.name for release in RELEASES.values())
        raise UnexpectedTree(f"{tree} is not the source of FFmpeg {names}")
    return RELEASES[int(version[1])]


def insert(content: str, insertion: Insertion) -> str:
    if "\n" + insertion.text in content:
        return content
    places = list(re.finditer("^" + insertion.anchor, content, re.MULTILINE))
    if len(places) != 1:
        raise UnexpectedTree(f"{insertion.path} has {len(places)} matches for '{insertion.anchor}' instead of one")
    start = places[0].start()
    return content[:start] + insertion.text + content[start:]


def plan_changes(tree: Path) -> dict[Path, str]:
    """Returns the new content of each file that must change. The others keep their times, for make's sake."""
    contents: dict[Path, str] = {}
    for insertion in insertions(find_release(tree)):
        path = tree / insertion.path
        contents[path] = insert(contents.get(path) or path.read_text("utf-8"), insertion)
    for source in sorted(PLUGIN.glob("libav*/*.[ch]")):
        contents[tree / source.relative_to(PLUGIN)] = source.read_text("utf-8")

    changes = {path: text for path, text in contents.items() if not path.exists() or path.read_text("utf-8") != text}
    for path in changes:
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise UnexpectedTree(f"{path} cannot be written")
    return changes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path, help="the top folder of FFmpeg's source")
    tree: Path = parser.parse_args().tree
    try:
        changes = plan_changes(tree)
    except (UnexpectedTree, OSError, UnicodeError) as error:
        print(f"{parser.prog}: {error}; nothing was changed", file=sys.stderr)
        return 1
    for path, text in changes.items():
        path.write_text(text, "utf-8")
    print(f"GFC is installed in {tree}: {len(changes)} files changed")
    return 0


if __name__ == "__main__":
    sys.exit(main())
