#!/usr/bin/python3
"""Write the C++ constants, tables and context model from the specification."""
import argparse
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

import extract

ROOT = Path(__file__).resolve().parents[2]
NOTICE = "// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.\n"


def definitions(*pages: str) -> dict[str, Any]:
    names = vars(extract.load(["README.md", *pages]))
    return {name: value for name, value in names.items() if name.isupper()}


def braced(value: Any) -> str:
    return str(value) if isinstance(value, int) else "{" + ", ".join(map(braced, value)) + "}"


def extents(value: Any) -> str:
    return "" if isinstance(value, int) else f"[{len(value)}]{extents(value[0])}"


def tables_header(names: dict[str, Any], namespace: str) -> str:
    lines = [f"inline constexpr int k{name.title().replace('_', '')}{extents(value)} = {braced(value)};"
             for name, value in names.items() if not isinstance(value, dict)]
    return "\n".join(["#pragma once\n", f"namespace {namespace} {{\n", *lines, f"\n}}  // namespace {namespace}\n"])


def model_header(shapes: dict[str, tuple[int, ...]]) -> str:
    members = "".join(f"Weight {name}{''.join(f'[{n}]' for n in shape)};\n" for name, shape in shapes.items())
    tables = "".join(f'{{"{name}", {math.prod(shape)}}},' for name, shape in shapes.items())
    return f"""#pragma once

#include <cstdint>

namespace gfc {{

// One context's share of a logit, in units of 2^-16. Unsigned, because its sums wrap around.
using Weight = uint32_t;

struct Model {{
{members}}};

constexpr int kModelWeights = sizeof(Model) / sizeof(Weight);

struct ContextTable {{ const char* name; int size; }};

inline constexpr ContextTable kContextTables[] = {{{tables}}};

extern const int8_t kInitialWeights[kModelWeights];

}}  // namespace gfc
"""


def weights_source(shapes: dict[str, tuple[int, ...]], initial: dict[str, tuple[int, ...]]) -> str:
    weights: list[int] = []
    for name, shape in shapes.items():
        trained = initial.get(name, ())
        if len(trained) != math.prod(shape):
            print(f"{name} has no initial weights of its shape, and starts from zero", file=sys.stderr)
            trained = (0,) * math.prod(shape)
        weights += trained
    rows = "".join("    " + " ".join(f"{w}," for w in weights[i:i + 20]) + "\n" for i in range(0, len(weights), 20))
    return ('#include "entropy/model.h"\n\nnamespace gfc {\n\n// clang-format off\n'
            f"const int8_t kInitialWeights[kModelWeights] = {{\n{rows}}};\n"
            "// clang-format on\n\n}  // namespace gfc\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is stale")
    check = parser.parse_args().check
    names = definitions("tables.md", "initial-weights.md")
    exact = {name.removeprefix("EXACT_"): value for name, value in definitions("exact-tables.md").items()}
    rays = {name.removeprefix("RAY_"): value for name, value in definitions("super-ray-tables.md").items()}
    words = {name.removeprefix("WORD_"): value for name, value in definitions("word-tables.md").items()}
    files = {
        "codec/base/tables.h": tables_header(names, "gfc"),
        "codec/tools/exact/tables.h": tables_header(exact, "gfc::exact"),
        "codec/modes/superray/tables.h": tables_header(rays, "gfc::superray"),
        "codec/modes/words/tables.h": tables_header(words, "gfc::words"),
        "codec/entropy/model.h": model_header(names["CONTEXT_SHAPES"]),
        "codec/entropy/initial_weights.cpp": weights_source(names["CONTEXT_SHAPES"], names["INITIAL_WEIGHTS"]),
    }
    status = 0
    for name, code in files.items():
        path = ROOT / name
        text = subprocess.run(["clang-format", f"--assume-filename={path}"], input=NOTICE + code, text=True,
                              capture_output=True, check=True).stdout
        if path.exists() and path.read_text() == text:
            continue
        if check:
            print(f"{name} is stale: run spec/tools/generate_tables.py", file=sys.stderr)
            status = 1
        else:
            path.write_text(text)
    return status


if __name__ == "__main__":
    sys.exit(main())
