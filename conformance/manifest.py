"""The folders of conformance streams. Each has streams/ and a manifest, with a JSON object on each line."""
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterable

HERE = Path(__file__).resolve().parent
RELEASED = sorted(HERE.glob("format-*"))  # These never change.
DRAFTS = HERE / "next"  # For tools that are not released. It may be rewritten.
FOLDERS = [*RELEASED, DRAFTS]
NAME = "manifest.jsonl"
PROFILES = ("core", "full", "extended")  # Each holds those before it.
ERRORS = ("invalid", "truncated", "unsupported", "limit")


@dataclass
class Entry:
    stream: str
    purpose: str
    profile: str
    level: int | None  # None above all levels.
    sha256: str | None = None  # Of the samples, if the stream is valid.
    error: str | None = None
    rule: str | None = None  # What the specification's decoder says.

    def line(self) -> str:
        return json.dumps({key: value for key, value in asdict(self).items() if value or key == "level"}) + "\n"


def load(folder: Path) -> list[Entry]:
    return [Entry(**json.loads(line)) for line in (folder / NAME).read_text().splitlines()]


def streams(folders: Iterable[Path] = FOLDERS) -> list[tuple[Entry, Path]]:
    """Each entry of the folders, with the path of its stream."""
    return [(entry, folder / "streams" / entry.stream) for folder in folders for entry in load(folder)]
