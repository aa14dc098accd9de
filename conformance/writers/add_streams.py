"""Write the streams that no manifest lists yet. The specification's decoder says what each one must give."""
import argparse
import hashlib
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Sequence

import manifest
from broken_elements import BROKEN_RECIPES
from fast_streams import FAST_STREAMS
from framing import Stream
from made_streams import MADE_STREAMS
from random_recipes import RECIPES, any_recipe
from roller import Recipe, Roller
from spec_decoder import decode, extract
from typed_streams import TYPED_STREAMS

SPEC: Any = extract.load()


def profile_and_level(data: bytes) -> tuple[str, int | None]:
    """The most that any unit needs, as far as the heads are valid."""
    file, profiles, levels = SPEC.Fields(data), ["core"], [1]
    try:
        while not file.at_end():
            head = SPEC.read_head(file)
            profiles.append(SPEC.profile_of(head))
            levels.append(SPEC.level_of(SPEC.demand_of(head)))
            SPEC.read_segments(file, head.index)
    except (SPEC.InvalidData, SPEC.Unsupported):
        pass
    return max(profiles, key=manifest.PROFILES.index), None if None in levels else max(levels)


def entry_of(stream: Stream) -> manifest.Entry:
    outcome = decode(SPEC, stream.data)
    if (stream.rule not in outcome.message) if stream.rule else outcome.message:
        raise RuntimeError(f"{stream.name} gives: {outcome.message or 'no error'}")
    error, _, rule = outcome.message.partition(": ")
    return manifest.Entry(f"{stream.name}.gfc", stream.purpose, *profile_and_level(stream.data),
                          None if error else hashlib.sha256(outcome.samples).hexdigest(), error, rule)


def rolled(recipe: Recipe) -> Stream:
    if not recipe.breaks:
        return Stream(recipe.name, recipe.purpose, Roller(recipe).stream())
    rule = f": {recipe.breaks} lies from"
    for seed in range(100):
        if rule in decode(SPEC, data := Roller(recipe, seed).stream()).message:
            return Stream(recipe.name, recipe.purpose, data, rule)
    raise RuntimeError(f"{recipe.name} never breaks its rule")


def encoded_streams(encoder: str) -> list[Stream]:
    with tempfile.TemporaryDirectory() as folder:
        rows = [line.split("\t") for line in subprocess.check_output([encoder, folder], text=True).splitlines()]
        return [Stream(name, purpose, Path(folder, f"{name}.gfc").read_bytes()) for name, purpose in rows]


def clear(folder: Path) -> None:
    (folder / manifest.NAME).write_text("")
    if (folder / "streams").exists():
        shutil.rmtree(folder / "streams")


def add(folder: Path, wanted: Sequence[Stream | Recipe]) -> None:
    (folder / "streams").mkdir(exist_ok=True)
    with (folder / manifest.NAME).open("a", buffering=1) as lines:
        known = {entry.stream for entry, _ in manifest.streams([*manifest.RELEASED, folder])}
        for item in (item for item in wanted if f"{item.name}.gfc" not in known):
            stream = rolled(item) if isinstance(item, Recipe) else item
            entry = entry_of(stream)
            (folder / "streams" / entry.stream).write_bytes(stream.data)
            lines.write(entry.line())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=manifest.DRAFTS, help="default: next")
    parser.add_argument("--anew", action="store_true", help="first delete the streams that the folder has")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--encoder", help="the program conformance_encode; adds the whole suite")
    source.add_argument("--seeds", nargs=2, type=int, metavar=("FIRST", "END"), help="adds wholly random streams")
    arguments = parser.parse_args()
    if arguments.folder.resolve() in manifest.RELEASED:
        parser.error(f"{arguments.folder} is released, and never changes")
    wanted: Sequence[Stream | Recipe]
    if arguments.encoder:
        wanted = [*encoded_streams(arguments.encoder), *RECIPES, *MADE_STREAMS, *TYPED_STREAMS, *FAST_STREAMS,
                  *BROKEN_RECIPES]
    else:
        wanted = [any_recipe(seed) for seed in range(*arguments.seeds)]
    arguments.folder.mkdir(parents=True, exist_ok=True)
    if arguments.anew:
        clear(arguments.folder)
    add(arguments.folder, wanted)


if __name__ == "__main__":
    main()
