"""The manifest of the conformance streams: a JSON object on each line."""
import json
from dataclasses import asdict, dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "format-1"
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


def load(folder: Path = FOLDER) -> list[Entry]:
    return [Entry(**json.loads(line)) for line in (folder / "manifest.jsonl").read_text().splitlines()]
