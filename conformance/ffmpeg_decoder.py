#!/usr/bin/python3
"""Decode a stream with FFmpeg, and print its samples as run.py wants them.

FFmpeg gives frames in its own pixel formats. The specification's code reads the heads, to say how to put them back.
"""
import argparse
import os
import re
import signal
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

from spec_decoder import extract

PACKED_DEPTHS = {"rgb24": 8, "rgba": 8, "ya8": 8, "rgb48le": 16, "rgba64le": 16, "ya16le": 16}
Samples = list[int]


def unscaled(spec: Any, samples: Samples, max_value: int, depth: int, is_chroma: bool, is_limited: bool) -> Samples:
    """A maximum that FFmpeg lacks is scaled up, so each sample has one source."""
    top = (1 << depth) - 1
    if top == max_value:
        return samples
    start, end = ((max_value + 1) // 2, (top + 1) // 2) if is_chroma else (0, 0)
    sources = {spec.clamp(end + spec.round_div((value - start) * (top + is_limited), max_value + is_limited), 0, top):
               value for value in range(max_value + 1)}
    return [sources[sample] for sample in samples]


def frames_of(spec: Any, raw: bytes, pixel_format: str, form: Any, is_limited: bool) -> list[list[Samples]]:
    bits = re.search(r"(?:p|gray)(\d+)le$", pixel_format)
    depth = PACKED_DEPTHS.get(pixel_format, int(bits[1]) if bits else 8)
    sizes = [spec.ceil_div(form.width, 1 << x) * spec.ceil_div(form.height, 1 << y)
             for x, y in map(form.shifts, range(form.channels))]
    stored = [sample for sample, in struct.iter_unpack("<H" if depth > 8 else "B", raw)]
    frames = []
    for frame in (stored[start:start + sum(sizes)] for start in range(0, len(stored), sum(sizes))):
        channels = [frame[sum(sizes[:c]):sum(sizes[:c + 1])] for c in range(form.channels)]
        if pixel_format in PACKED_DEPTHS:
            channels = [frame[c::form.channels] for c in range(form.channels)]
        elif pixel_format.startswith("gbr"):
            channels[:3] = channels[2], channels[0], channels[1]
        frames.append([unscaled(spec, samples, form.max_value, depth, form.is_chroma(c) and not form.is_rgb,
                                is_limited and c < form.channels - form.has_alpha)
                       for c, samples in enumerate(channels)])
    return frames


def decode(ffmpeg: str, data: bytes, *options: str) -> tuple[bytes, str]:
    """Returns the frames and the name of their pixel format. Ends as FFmpeg did, if that failed."""
    done = subprocess.run([ffmpeg, "-hide_banner", "-xerror", *options, "-f", "gfc", "-i", "-", "-fps_mode",
                           "passthrough", "-f", "rawvideo", "-"], input=data, capture_output=True)
    log = done.stderr.decode(errors="replace")
    if done.returncode < 0:
        signal.raise_signal(-done.returncode)
    if done.returncode > 0:
        sys.exit(f"FFmpeg refused: {log}")
    return done.stdout, re.findall(r"Video: rawvideo.*?, (\w+)[(,]", log)[0]


def groups_of(spec: Any, data: bytes) -> list[tuple[bytes, Any]]:
    """The bytes of each, and its first head."""
    file, starts = spec.Fields(data), []
    while not file.at_end():
        start, head = file.offset, spec.read_head(file)
        spec.read_segments(file, head.index)
        if not head.header.timeline.taken:
            starts.append((start, head))
    return [(data[start:end], head) for (start, head), (end, _) in zip(starts, [*starts[1:], (len(data), None)])]


def channels_of(ffmpeg: str, data: bytes) -> Iterator[Samples]:
    whole = decode(ffmpeg, data)
    spec: Any = extract.load()
    for unit, head in groups_of(spec, data):
        form = head.header.form
        is_limited = head.colour.range == 1 or head.colour.range == 0 and form.colour_model == spec.YUV
        # FFmpeg converts later groups to the format of the first, so each is decoded again on its own.
        frames = frames_of(spec, *(whole if unit == data else decode(ffmpeg, unit)), form, is_limited)
        if head.attached_max_value or head.nested:
            depth = spec.grey_format(form, 65535)  # Depth is never scaled.
            maps = frames_of(spec, *decode(ffmpeg, unit, "-attached_depth", "1"), depth, False)
            frames = [frame + attached for frame, attached in zip(frames, maps, strict=True)]
        yield from (channel for frame in frames for channel in frame)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stream", type=Path)
    parser.add_argument("folder", help="has bin/ffmpeg; the variable GFC_FFMPEG_FOLDER takes its place")
    arguments = parser.parse_args()
    ffmpeg = os.path.join(os.environ.get("GFC_FFMPEG_FOLDER", arguments.folder), "bin", "ffmpeg")
    for channel in channels_of(ffmpeg, arguments.stream.read_bytes()):
        sys.stdout.buffer.write(struct.pack(f"<{len(channel)}H", *channel))


if __name__ == "__main__":
    main()
