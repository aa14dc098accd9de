#!/usr/bin/python3
"""Check a decoder against the manifest of the conformance streams."""
import argparse
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import extract

STREAMS = Path(__file__).resolve().parent / "streams"
MANIFEST = STREAMS.with_name("manifest.json")

specification = extract.load()


def specified_samples(stream: Path) -> bytes:
    return b"".join(sample.to_bytes(2, "little") for unit in specification.decode_file(stream.read_bytes())
                    for _, view in sorted(unit.views.items()) for channel in view for row in channel for sample in row)


def hash_of_samples(stream: Path, command: list[str]) -> str:
    samples = subprocess.check_output([*command, stream]) if command else specified_samples(stream)
    return hashlib.sha256(samples).hexdigest()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs=argparse.REMAINDER,
                        help="takes a stream's path and prints its samples; by default, the specification's decoder")
    command = parser.parse_args().command
    manifest = json.loads(MANIFEST.read_text())
    failed = sorted(stream.name for stream in STREAMS.iterdir() if stream.name not in manifest)
    failed += [name for name, entry in manifest.items() if hash_of_samples(STREAMS / name, command) != entry["sha256"]]
    print(f"These differ from the manifest: {' '.join(failed)}" if failed else f"All {len(manifest)} streams match.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
