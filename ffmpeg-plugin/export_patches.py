#!/usr/bin/python3
"""Writes what install.py would do to an FFmpeg tree as a series of patches for `git am`, and leaves the tree alone."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from install import UnexpectedTree, plan_changes

# The files that each patch takes, of those that are left. FFmpeg builds after each.
SERIES = (
    (("libavutil",), "avutil/frame: add side data for GFC",
     "It takes attached depth and metadata from the decoder to the encoder."),
    (("libavcodec/codec_id.h", "libavcodec/codec_desc.c"), "avcodec: add a codec ID for GFC",
     "The Graph Fourier Codec stores pictures, depth maps and light fields."),
    (tuple(f"libavformat/{name}.c" for name in ("isom_tags", "matroska", "mov", "movenc", "riff")),
     "avformat: carry GFC in MP4, Matroska and NUT",
     "The names and the configuration record are those of its specification."),
    (("fftools",), "fftools/ffmpeg: tell the GFC encoder what rotation is left",
     "It stores the display matrix of a frame, which must not be applied twice."),
    (("configure", "doc", "libavcodec", "libavformat"), "avcodec, avformat: add GFC support through libgfc",
     "This adds an encoder, a decoder, a muxer, a demuxer and the bitstream\nfilter gfc_merge."),
    (("tests",), "fate: add tests for libgfc", "They code without loss, so they hold for any version of the library."),
)


def export(tree: Path, folder: Path) -> None:
    changes = {path.relative_to(tree): text for path, text in plan_changes(tree).items()}
    with tempfile.TemporaryDirectory() as scratch:
        def git(*arguments: str) -> None:
            subprocess.run(["git", "-C", scratch, *arguments], check=True)

        git("init", "--quiet")
        for path in changes:
            (scratch / path).parent.mkdir(parents=True, exist_ok=True)
            if (tree / path).exists():
                shutil.copy(tree / path, scratch / path)
        git("add", "--all")
        git("commit", "--quiet", "--allow-empty", "--message=FFmpeg")
        git("branch", "ffmpeg")
        for places, subject, body in SERIES:
            paths = [path for path in changes if any(path.is_relative_to(place) for place in places)]
            for path in paths:
                (scratch / path).write_text(changes.pop(path), "utf-8")
            if paths:
                git("add", "--all")
                git("commit", "--quiet", f"--message={subject}", f"--message={body}")
        git("format-patch", f"--output-directory={folder.resolve()}", "ffmpeg")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="The author is the one that git is set up with.")
    parser.add_argument("tree", type=Path, help="the top folder of FFmpeg's source, without GFC")
    parser.add_argument("folder", type=Path, help="where the patches go")
    arguments = parser.parse_args()
    try:
        export(arguments.tree, arguments.folder)
    except (UnexpectedTree, OSError, UnicodeError, subprocess.CalledProcessError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
