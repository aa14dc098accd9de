#!/usr/bin/python3
"""Decode a stream with the specification's own code, and print its samples as run.py wants them."""
import argparse
import sys
from pathlib import Path
from typing import Any

from run import Outcome

sys.path.append(str(Path(__file__).resolve().parents[1] / "spec" / "tools"))
import extract as extract  # noqa: E402


def sample_sizes(head: Any) -> list[int]:
    """Of each channel, and of attached depth."""
    types = [head.sample_type] * head.header.form.channels + [head.nested.sample_type if head.nested else 0]
    return [4 if sample_type else 2 for sample_type in types]


def samples_of(units: list[Any]) -> bytes:
    return b"".join(sample.to_bytes(size, "little") for unit in units for _, view in sorted(unit.views.items())
                    for size, channel in zip(sample_sizes(unit.head), view) for row in channel for sample in row)


def decode(spec: Any, data: bytes) -> Outcome:
    """A message is the kind of error, a colon and the rule."""
    try:
        return Outcome(0, samples_of(spec.decode_file(data)))
    except (spec.InvalidData, spec.Unsupported) as error:
        kind = {spec.InvalidData: "invalid", spec.Truncated: "truncated", spec.Unsupported: "unsupported"}[type(error)]
        return Outcome(1, message=f"{kind}: {error}")


def main() -> int | str:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stream", type=argparse.FileType("rb"))
    outcome = decode(extract.load(), parser.parse_args().stream.read())
    sys.stdout.buffer.write(outcome.samples)
    return outcome.message or 0


if __name__ == "__main__":
    sys.exit(main())
