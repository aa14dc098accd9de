#!/usr/bin/python3
"""Test a decoder on the conformance streams, and print a table.

In the command, {input} stands for a stream. The decoder writes its samples to {output}, or to standard output if the
command has no {output}. It refuses a stream with an exit status above 0.
"""
import argparse
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from typing import Iterable

import manifest
from manifest import Entry


@dataclass
class Outcome:
    status: int | None  # Negative for a signal, and None if time ran out.
    samples: bytes = b""
    message: str = ""


@dataclass
class Claim:
    """What is expected of a decoder."""
    level: int | None = 3  # None if it has no limits.
    patterns: dict[str, str] = field(default_factory=dict)  # For the message of each error.
    names_elements: bool = False

    def fault(self, entry: Entry, outcome: Outcome) -> str | None:
        """Empty if there is none, and None if the decoder declined a stream above its level."""
        if outcome.status is None or outcome.status < 0:
            return "ran out of time" if outcome.status is None else f"died of signal {-outcome.status}"
        if outcome.status == 0:
            if entry.error:
                return f"accepted, but is {entry.error}: {entry.rule}"
            return "" if hashlib.sha256(outcome.samples).hexdigest() == entry.sha256 else "wrong samples"
        said = " ".join(outcome.message.split())[-300:]
        is_above = self.level is not None and (entry.level is None or entry.level > self.level)
        if is_above and re.search(self.patterns.get("limit", ""), outcome.message):
            return None
        if not entry.error:
            return f"refused, but is valid: {said}"
        if not re.search(self.patterns.get(entry.error, ""), outcome.message):
            return f"not reported as {entry.error}: {said}"
        element = re.match(r"(\w+) lies from", entry.rule or "")
        if self.names_elements and element and element[1] not in outcome.message:
            return f"{element[1]} is not named: {said}"
        return ""


def run_command(template: list[str], stream: Path, timeout: float) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "samples.raw"
        command = [word.replace("{input}", str(stream)).replace("{output}", str(output)) for word in template]
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            return Outcome(None)
        samples = output.read_bytes() if output.exists() else done.stdout
        return Outcome(done.returncode, samples, done.stderr.decode(errors="replace"))


def print_table(results: Iterable[tuple[Entry, str | None]]) -> bool:
    """Each entry comes with its fault, or with None if it was skipped. Returns whether all that ran passed."""
    counts: Counter[str] = Counter()
    print(f"{'stream':44}{'profile':9}{'level':7}{'expected':13}result")
    for entry, fault in results:
        verdict = "skipped" if fault is None else "FAILED" if fault else "passed"
        counts[verdict] += 1
        print(f"{entry.stream:44}{entry.profile:9}{entry.level or '-':<7}{entry.error or 'samples':13}{verdict}",
              *filter(None, [fault]), flush=True)
    print(f"{counts['passed']} passed, {counts['FAILED']} failed, {counts['skipped']} skipped")
    return counts["passed"] > 0 and counts["FAILED"] == 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     epilog="example: %(prog)s -- gfc decode {input} --raw -o {output}")
    parser.add_argument("--profile", choices=manifest.PROFILES, default=manifest.PROFILES[-1],
                        help="streams of a wider one are skipped; default: none is")
    parser.add_argument("--level", choices=["1", "2", "3", "any"], default="3",
                        help="a stream above it may be refused; default 3")
    for error in manifest.ERRORS:
        parser.add_argument(f"--{error}", metavar="REGEX", default="", help="what standard error has for this error")
    parser.add_argument("--names-elements", action="store_true", help="an error must name the element out of range")
    parser.add_argument("--only", metavar="GLOB", default="*", help="run these streams alone")
    parser.add_argument("--skip", metavar="GLOB", action="append", default=[])
    parser.add_argument("--folder", type=Path, action="append",
                        help="one with a manifest and streams; default: the released ones and next")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=300, help="for each stream")
    parser.add_argument("command", nargs="+")
    arguments = parser.parse_args()
    if not any("{input}" in word for word in arguments.command):
        parser.error("the command has no {input}")
    if arguments.jobs < 1:
        parser.error("--jobs takes a number above 0")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    claim = Claim(None if arguments.level == "any" else int(arguments.level),
                  {error: getattr(arguments, error) for error in manifest.ERRORS}, arguments.names_elements)

    def test(listed: tuple[Entry, Path]) -> tuple[Entry, str | None]:
        entry, stream = listed
        is_wider = manifest.PROFILES.index(entry.profile) > manifest.PROFILES.index(arguments.profile)
        if is_wider or any(fnmatch(entry.stream, g) for g in arguments.skip):
            return entry, None
        stream.stat()  # A missing stream must not pass for a refused one.
        return entry, claim.fault(entry, run_command(arguments.command, stream, arguments.timeout))

    try:
        chosen = [(entry, stream) for entry, stream in manifest.streams(arguments.folder or manifest.FOLDERS)
                  if fnmatch(entry.stream, arguments.only)]
        with ThreadPoolExecutor(arguments.jobs) as pool:
            return 0 if print_table(pool.map(test, chosen)) else 1
    except (OSError, re.error) as error:
        print(f"{sys.argv[0]}: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
