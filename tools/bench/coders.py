"""Each codec's round trip: from an item and a quality level to a size, decoded samples and CPU times."""
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from material import RGB_TO_YCBCR, BenchError, Item, Samples, read_views, to_samples

FFMPEG = ("ffmpeg", "-loglevel", "error", "-y")


class Trip(NamedTuple):
    size: int
    samples: Samples
    encoding_seconds: float
    decoding_seconds: float  # Without writing the result.


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(*words: object) -> float:
    """Returns the CPU seconds that the command took."""
    command = [str(word) for word in words]
    start = children_seconds()
    try:
        subprocess.run(command, check=True, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except FileNotFoundError:
        raise BenchError(f"{command[0]} is missing: build gfc, and run scripts/install-packages peers") from None
    except subprocess.CalledProcessError as error:
        raise BenchError(f"{' '.join(command)} failed: {error.stderr.strip()}") from None
    return children_seconds() - start


def quickest(*words: object) -> float:
    return min(run(*words) for _ in range(3))


class Coder(Protocol):
    def levels(self, item: Item) -> tuple[float, ...]:
        """The quality settings that make a curve."""

    def round_trip(self, item: Item, level: float, scratch: Path) -> Trip:
        """Encodes on one thread, and decodes."""


@dataclass(frozen=True)
class Gfc:
    program: Path
    options: tuple[str, ...]
    qps: tuple[float, ...]

    def levels(self, item: Item) -> tuple[float, ...]:
        return self.qps or ((12, 17, 22, 27, 32, 37, 42) if len(item.samples) == 1 else (6, 12, 18, 24, 30, 36, 42))

    def round_trip(self, item: Item, level: float, scratch: Path) -> Trip:
        views = item.save(scratch / "in")
        coded, decoded = scratch / "coded.gfc", scratch / "out"
        seconds = run(self.program, "encode", scratch / "in", "-o", coded, "--qp", level, "--threads", 1, *self.options)
        run(self.program, "decode", coded, "-o", f"{decoded}/")
        return Trip(coded.stat().st_size, read_views([decoded / view.name for view in views]), seconds,
                    quickest(self.program, "verify", coded, "--threads", 1))


class JpegXl:
    """Codes each view alone."""

    def levels(self, item: Item) -> tuple[float, ...]:
        return 0.25, 0.5, 1, 2, 4, 8

    def round_trip(self, item: Item, level: float, scratch: Path) -> Trip:
        views, coded, size = item.save(scratch / "in"), scratch / "coded.jxl", 0
        encoding = decoding = 0.0
        for view in views:
            encoding += run("cjxl", view, coded, "--distance", level, "--effort", 7, "--num_threads", 0)
            decoding += run("djxl", coded, "--num_threads", 0)
            run("djxl", coded, scratch / view.name)
            size += coded.stat().st_size
        return Trip(size, read_views([scratch / view.name for view in views]), encoding, decoding)


def serpentine(item: Item) -> list[int]:
    """An order of the views in which each is beside the last."""
    return [row * item.columns + (item.columns - 1 - column if row % 2 else column)
            for row, column in np.ndindex(item.rows, item.columns)]


def video_round_trip(item: Item, coded: Path, options: str) -> Trip:
    """Gives a video codec its best chance: 10-bit full-range 4:4:4, each view beside the last, and no container."""
    order = serpentine(item)
    _, height, width, channels = item.samples.shape
    to_planes = 4 * (np.eye(1) if item.is_grey else RGB_TO_YCBCR)
    zero = np.array([0, 512, 512][:channels])
    raw = coded.with_suffix(".raw")
    with raw.open("wb") as file:
        for index in order:
            planes = np.clip(np.rint(item.samples[index] @ to_planes.T + zero), 0, 1023)
            file.write(np.moveaxis(planes, 2, 0).astype("<u2").tobytes())

    layout = ["-f", "rawvideo", "-pix_fmt", "gray10le" if item.is_grey else "yuv444p10le"]
    start_up = quickest("ffmpeg", "-version")
    encoding = run(*FFMPEG, *layout, "-video_size", f"{width}x{height}", "-i", raw, *options.split(), coded) - start_up
    run(*FFMPEG, "-i", coded, *layout, raw)
    if coded.suffix == ".obu":
        decoding = quickest("dav1d", "--quiet", "--input", coded, "--muxer", "null", "--threads", 1)
    else:
        decoding = quickest(*FFMPEG, "-threads", 1, "-i", coded, "-f", "null", "-") - start_up

    decoded = np.empty_like(item.samples)
    for index, frame in zip(order, np.fromfile(raw, "<u2").reshape(-1, channels, height, width), strict=True):
        decoded[index] = to_samples((np.moveaxis(frame, 0, 2) - zero) @ np.linalg.inv(to_planes).T)
    return Trip(coded.stat().st_size, decoded, encoding, decoding)


@dataclass(frozen=True)
class Aom:
    tuning: str = ""

    def levels(self, item: Item) -> tuple[float, ...]:
        return (8, 17, 28, 39, 50) if len(item.samples) == 1 else (6, 10, 22, 36, 52)

    def round_trip(self, item: Item, level: float, scratch: Path) -> Trip:
        usage = "-cpu-used 3 -usage allintra -still-picture 1" if len(item.samples) == 1 else "-cpu-used 4 -g 9999"
        options = f"-c:v libaom-av1 -crf {round(level)} -b:v 0 -tune psnr -threads 1 {usage} {self.tuning}"
        return video_round_trip(item, scratch / "coded.obu", options)


class X265:
    def levels(self, item: Item) -> tuple[float, ...]:
        return (20, 25, 30, 35, 41) if len(item.samples) == 1 else (8, 15, 22, 29, 36)

    def round_trip(self, item: Item, level: float, scratch: Path) -> Trip:
        preset = "veryslow" if len(item.samples) == 1 else "slow"
        settings = f"qp={round(level)}:keyint=-1:info=0:pools=1:frame-threads=1:log-level=error"
        options = f"-c:v libx265 -preset {preset} -tune psnr -x265-params {settings}"
        return video_round_trip(item, scratch / "coded.hevc", options)


PEERS: dict[str, Coder] = {"libaom": Aom(), "x265": X265(), "jpeg-xl": JpegXl(),
                           "libaom-screen": Aom("-aom-params tune-content=screen")}
USUAL_PEERS = ["libaom", "x265", "jpeg-xl"]
