"""python -m gfc: converts and verifies data sets. The gfc command does the rest."""

import argparse
import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import Error, __version__, collection, convert
from ._axes import LEGEND
from ._convert import ConvertOptions
from ._errors import sentence_of
from ._options import CHOICES, FLAGS, NUMBERS, DecodeOptions

_OWN = ("subcommand", "inputs", "output", "workers", "scheduler", "overwrite", "journal")


def _spelled(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def _as_options(message: str) -> str:
    """Messages name keywords, such as axes=, which are options here."""
    keywords = "|".join([*ConvertOptions.__annotations__, *DecodeOptions.__annotations__])
    return re.sub(rf"(?<!\S)({keywords})=(?=([\w'\"(-])?)",
                  lambda found: _spelled(found[1]) + (" " if found[2] else ""), message)


def _grid(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\s*(\d+)\s*[x×,]\s*(\d+)\s*", text.lower())):
        raise argparse.ArgumentTypeError(f"takes ROWSxCOLS, such as 5x5, not {text!r}")
    return int(found[1]), int(found[2])


def number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)


def _add_cluster_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("Dask").add_mutually_exclusive_group()
    group.add_argument("--workers", type=int, metavar="N", help="start so many workers on this machine")
    group.add_argument("--scheduler", metavar="ADDRESS", help="use a cluster that runs already")


def _add_convert_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT",
                        help="a .mat, HDF5 or .npy file, an image, a folder of views, or a folder of such scenes")
    parser.add_argument("-o", "--output", required=True, help="a .gfc file for one scene, or else a folder")
    parser.add_argument("--overwrite", action="store_true", help="in a folder, also redo the outputs that exist")
    arrays = parser.add_argument_group("arrays")
    arrays.add_argument("--variable", metavar="NAME", help="which array of the file; by default LF, or the only one")
    arrays.add_argument("--axes", metavar="LETTERS", help=f"their order, as MATLAB or NumPy shows it: {LEGEND}")
    arrays.add_argument("--dtype", metavar="TYPE", help="cast the samples; floats from 0 to 1 fill uint8 or uint16")
    arrays.add_argument("--grid", type=_grid, metavar="ROWSxCOLS", help="of a mosaic, or of a folder's numbered views")
    arrays.add_argument("--max-value", type=int, metavar="N", help="the largest legal sample, such as 1023")
    coding = parser.add_argument_group("coding", "As in `gfc encode --help`. Without --lossless, uint8 and uint16 "
                                                 "colour is coded with small losses.")
    for keyword in [*FLAGS, "depth"]:
        coding.add_argument(_spelled(keyword), action="store_true")
    for keyword in [*NUMBERS, "depth_unit", "depth_step"]:
        if keyword not in ("depth_qp", "depth_max_error", "dont_care"):
            coding.add_argument(_spelled(keyword), type=number, metavar="N")
    for keyword, (_, _, words) in CHOICES.items():
        coding.add_argument(_spelled(keyword), type=str.lower, choices=words)
    coding.add_argument("--no-reading", type=number, action="append", metavar="V")
    coding.add_argument("--fps", metavar="F")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m gfc", description="Converts data sets to GFC, and verifies them.",
                                     fromfile_prefix_chars="@", epilog="@FILE stands for the lines of that file.")
    setattr(parser, "convert_arg_line_to_args", lambda line: [line.lstrip("\ufeff")] if line.strip() else [])
    parser.add_argument("--version", action="version", version=f"gfc {__version__}")
    subcommands = parser.add_subparsers(dest="subcommand", required=True)
    converting = subcommands.add_parser("convert", help="encode one scene or many", allow_abbrev=False)
    _add_convert_options(converting)
    _add_cluster_options(converting)
    verifying = subcommands.add_parser("verify", help="decode files and check every checksum", allow_abbrev=False)
    verifying.add_argument("inputs", nargs="+", metavar="INPUT", help="a .gfc file, or a folder of them")
    verifying.add_argument("--journal", metavar="FILE", help="list the files that pass, and skip those that it lists")
    for keyword in DecodeOptions.__annotations__:
        if keyword not in ("salvage", "progress"):
            verifying.add_argument(_spelled(keyword), type=int, metavar="N", help="as in `gfc verify --help`")
    _add_cluster_options(verifying)
    return parser


@contextmanager
def _client(arguments: argparse.Namespace) -> Iterator[Any]:
    if arguments.workers is None and arguments.scheduler is None:
        yield None
        return
    try:
        from distributed import Client, LocalCluster
    except ImportError as error:
        raise ImportError("--workers and --scheduler need Dask's package distributed") from error
    if arguments.scheduler is not None:
        with Client(arguments.scheduler) as client:
            yield client
    elif arguments.workers < 1:
        raise ValueError(f"--workers takes 1 or more, not {arguments.workers}")
    else:
        with LocalCluster(n_workers=arguments.workers, threads_per_worker=1, host="127.0.0.1", memory_limit=0,
                          dashboard_address=None) as cluster, Client(cluster) as client:
            # Ctrl-C is for this process alone, which then ends the workers in good order.
            client.run(os.setpgrp)
            yield client


def _tell(line: str) -> None:
    print(_as_options(line), file=sys.stderr)


def _report(result: collection.Result, count: int, total: int) -> None:
    if result.status != "skipped":
        _tell(f"[{count}/{total}] " + (result.error or "; ".join([str(result.source), *result.notes])))


def _convert_one(arguments: argparse.Namespace, options: dict[str, Any]) -> int:
    if len(arguments.inputs) > 1 or arguments.workers is not None or arguments.scheduler is not None:
        raise ValueError(f"{arguments.output} is one file; several inputs, --workers and --scheduler need a folder")
    try:
        for note in convert(arguments.inputs[0], arguments.output, **options):
            _tell(f"{arguments.inputs[0]}: {note}")
    except Error as error:
        _tell(str(error))
        return 1
    return 0


def _run(arguments: argparse.Namespace) -> int:
    options = {name: value for name, value in vars(arguments).items() if name not in _OWN}
    if arguments.subcommand == "convert" and arguments.output.lower().endswith(".gfc"):
        return _convert_one(arguments, options)
    with _client(arguments) as client:
        if arguments.subcommand == "convert":
            summary = collection.convert(arguments.inputs, arguments.output, client=client,
                                         overwrite=arguments.overwrite, report=_report, **options)
        else:
            summary = collection.verify(arguments.inputs, client=client, journal=arguments.journal, report=_report,
                                        **options)
    print(_as_options(str(summary)))
    return 1 if summary.failed else 0


def main() -> int:
    """As with the gfc command, the status is 1 for bad data and 2 for a wrong call."""
    arguments = _parser().parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        _tell("interrupted")
        return 128 + signal.SIGINT
    except (OSError, ImportError, MemoryError, TypeError, ValueError) as error:
        _tell(sentence_of(error))
        return 2 if isinstance(error, (TypeError, ValueError)) else 1


if __name__ == "__main__":
    sys.exit(main())
