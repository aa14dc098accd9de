"""Many scenes at once, in this process or on a Dask cluster whose machines all see the files at the same paths."""

import json
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from . import _convert, _reading
from ._errors import sentence_of
from ._options import DecodeOptions, Options, decoding_options
from ._output import PathName
from ._scenes import Paths, find_files, find_scenes
from ._selection import shape_of_part

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["Result", "Summary", "convert", "verify"]


@dataclass(frozen=True)
class Result:
    """What became of one scene."""

    source: Path
    target: Path | None  # None in verifying.
    status: Literal["done", "skipped", "failed"]
    error: str | None = None  # Names the scene and the cause.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Summary:
    """The results by their status, each list in the order of the scenes."""

    done: list[Result]
    skipped: list[Result]
    failed: list[Result]

    def __str__(self) -> str:
        counts = f"{len(self.done)} done, {len(self.skipped)} skipped as done before, {len(self.failed)} failed"
        return "\n".join([counts, *(f"  {result.error}" for result in self.failed)])


Listener = Callable[[Result, int, int], object]
_Job = Callable[[], Sequence[str] | None]  # Returns notes.
_Outcome = tuple[str | None, tuple[str, ...]]  # An error, and notes.


def _attempt(job: _Job) -> _Outcome:
    try:
        return None, tuple(job() or ())
    except Exception as error:
        return sentence_of(error), ()


def _on_cluster(client: "Client", jobs: Mapping[Path, _Job]) -> Generator[tuple[Path, _Outcome], None, None]:
    """The scheduler gives the jobs of a lost worker to the others."""
    import distributed

    futures = dict(zip(client.map(_attempt, list(jobs.values()), key="gfc", pure=False), jobs))
    suspects = []
    try:
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield futures[future], future.result()
            except distributed.KilledWorker:
                suspects.append(futures[future])
            except CancelledError as error:
                raise ConnectionError("the cluster has dropped the work; another run takes it up") from error
    finally:
        client.cancel(list(futures))
    # A scene that ends its worker takes the blame together with those that waited beside it, so each tries alone.
    for source in suspects:
        try:
            yield source, client.submit(_attempt, jobs[source], pure=False).result()
        except distributed.KilledWorker:
            yield source, ("it ended every worker that took it, perhaps for lack of memory", ())


def _run(targets: Mapping[Path, Path | None], jobs: Mapping[Path, _Job], client: "Client | None",
         listener: Listener | None) -> Summary:
    """Scenes that have no job are skipped."""
    results: dict[Path, Result] = {}

    def record(result: Result) -> None:
        results[result.source] = result
        if listener:
            listener(result, len(results), len(targets))

    for source, target in targets.items():
        if source not in jobs:
            record(Result(source, target, "skipped"))
    here = ((source, _attempt(job)) for source, job in jobs.items())
    with closing(here if client is None or not jobs else _on_cluster(client, jobs)) as outcomes:
        for source, (error, notes) in outcomes:
            if error and os.path.abspath(source) not in error:
                error = f"{os.path.abspath(source)}: {error}"
            record(Result(source, targets[source], "failed" if error else "done", error, notes))
    ordered = [results[source] for source in targets]
    return Summary(*([result for result in ordered if result.status == status]
                     for status in ("done", "skipped", "failed")))


def _for_workers(options: Options, client: "Client | None") -> dict[str, Any]:
    if "progress" in options:
        raise TypeError("progress= is for one file; report= hears of each scene of a collection")
    # Dask runs a job on each processor already.
    return dict(options) if client is None else {"threads": 1, **options}


def _convert_scene(source: str, target: str, options: Options) -> list[str]:
    os.makedirs(os.path.dirname(target), exist_ok=True)
    return _convert.convert(source, target, **options)


def convert(sources: Paths, folder: PathName, *, client: "Client | None" = None, overwrite: bool = False,
            report: Listener | None = None, **options: Unpack[_convert.ConvertOptions]) -> Summary:
    """Runs gfc.convert on each scene, into the folder. A bad scene is reported, and the rest go on.

    Each output is whole or absent, and one that exists is skipped unless `overwrite` is set. So the same call takes up
    an interrupted run. `report` gets each result as it comes, with the count so far and the total.
    """
    settings = _for_workers(_convert.checked_options(options), client)
    targets = find_scenes(sources, folder)
    os.makedirs(folder, exist_ok=True)
    jobs = {source: partial(_convert_scene, os.path.abspath(source), os.path.abspath(target), settings)
            for source, target in targets.items() if overwrite or not target.is_file()}
    return _run(targets, jobs, client, report)


def _journal_line(path: Path) -> str | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return json.dumps({"verified": os.path.abspath(path), "size": status.st_size, "modified": status.st_mtime_ns})


def verify(paths: Paths, *, client: "Client | None" = None, journal: PathName | None = None,
           report: Listener | None = None, **options: Unpack[DecodeOptions]) -> Summary:
    """Runs gfc.verify on each file, and on the .gfc files below each folder.

    The file `journal` lists those that have passed, and a later run skips them unless they have changed.
    """
    settings = _for_workers(decoding_options(options), client)
    lines = {path: _journal_line(path) for path in find_files(paths)}
    with Path(os.devnull if journal is None else journal).open("a+", buffering=1, errors="replace") as log:
        log.seek(0)
        text = log.read()
        if not '{"verified"'.startswith(text[:11]):
            raise ValueError(f"{journal} is not a journal of verified files; choose another")
        # A run may have ended in the middle of a line.
        log.write("\n" if text and not text.endswith("\n") else "")
        passed = set(text.splitlines())

        def note_and_report(result: Result, count: int, total: int) -> None:
            if result.status == "done":
                log.write(f"{lines[result.source]}\n")
            if report:
                report(result, count, total)

        jobs = {path: partial(_reading.verify, os.path.abspath(path), **settings)
                for path, line in lines.items() if line not in passed}
        return _run(dict.fromkeys(lines), jobs, client, note_and_report)


def _read_chunk(path: str, part: object, options: Options) -> Any:
    with _reading.open(path, **options) as array:
        return np.asarray(array[part])[np.newaxis]


def open(paths: Paths, *, part: object = ..., **options: Unpack[DecodeOptions]) -> Any:
    """Returns a Dask array with a chunk for each file, along its first axis.

    A folder stands for the .gfc files below it, in the order of their paths. `part` is an index, such as
    numpy.s_[4, 4], and only that much of each file is decoded. It must have one shape and type in all of them.
    """
    import dask.array
    import dask.base

    files = [os.path.abspath(path) for path in find_files(paths)]
    if not files:
        raise ValueError("the collection has no files")
    settings: dict[str, Any] = {"threads": 1, **_for_workers(decoding_options(options), None)}
    forms = []
    for file in files:
        with _reading.open(file, **settings) as array:
            forms.append((shape_of_part(part, array.shape), array.axes, array.dtype))
        if forms[-1] != forms[0]:
            first, last = (" ".join(map(str, form)) for form in (forms[0], forms[-1]))
            raise ValueError(f"{file} gives {last}, but {files[0]} gives {first}; one array needs one form")
    shape, _, dtype = forms[0]
    name = "gfc-" + dask.base.tokenize([_journal_line(Path(file)) for file in files], repr(part), settings)
    tasks = {(name, index, *[0] * len(shape)): (partial(_read_chunk, file, part, settings),)
             for index, file in enumerate(files)}
    return dask.array.Array(tasks, name, ((1,) * len(files), *((side,) for side in shape)), dtype)
