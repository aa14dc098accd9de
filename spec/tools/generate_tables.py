#!/usr/bin/python3
"""Write the C++ constants, tables and context model from the specification."""
import argparse
import math
import subprocess
import sys
from pathlib import Path
from typing import Any, Sequence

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

// The rows for levels come first, so that none of them lies across two cache lines.
struct alignas(16) Model {{
{members}}};

constexpr int kModelWeights = {sum(map(math.prod, shapes.values()))};

struct ContextTable {{ const char* name; int size; }};

inline constexpr ContextTable kContextTables[] = {{{tables}}};

extern const int8_t kInitialWeights[kModelWeights];
extern const int8_t kLearnedWeights[kModelWeights];

}}  // namespace gfc
"""


def array_source(declaration: str, values: Sequence[int]) -> str:
    rows = "".join("    " + " ".join(f"{v}," for v in values[i:i + 20]) + "\n" for i in range(0, len(values), 20))
    return f"const {declaration} = {{\n{rows}}};\n"


def arrays_source(header: str, arrays: dict[str, Sequence[int]]) -> str:
    body = "\n".join(array_source(declaration, values) for declaration, values in arrays.items())
    return (f'#include "{header}"\n\nnamespace gfc {{\n\n// clang-format off\n{body}// clang-format on\n\n'
            "}  // namespace gfc\n")


def model_weights(shapes: dict[str, tuple[int, ...]], tables: dict[str, tuple[int, ...]]) -> list[int]:
    """A table that is not listed starts from zero."""
    weights: list[int] = []
    for name, shape in shapes.items():
        trained = tables.get(name, (0,) * math.prod(shape))
        if len(trained) != math.prod(shape):
            print(f"{name} has no initial weights of its shape, and starts from zero", file=sys.stderr)
            trained = (0,) * math.prod(shape)
        weights += trained
    return weights


def network_arrays() -> dict[str, Sequence[int]]:
    arrays: dict[str, Sequence[int]] = {}
    for name in ("luma", "chroma"):
        rows = [row for layer in definitions(f"weights/{name}.md")[f"{name.upper()}_NETWORK"] for row in layer]
        arrays[f"int8_t k{name.title()}Weights[]"] = [weight for row in rows for weight in row[1:]]
        arrays[f"int k{name.title()}Biases[]"] = [row[0] for row in rows]
    return arrays


def basis_array() -> dict[str, Sequence[int]]:
    spec: Any = extract.load()
    bases = [spec.path_basis(spec.uniform_path(nodes), loop) for loop in range(3) for nodes in (32, 64)]
    values = [v for rows in bases for row in rows for v in row]
    return {"int16_t kLongBases[kTabulatedLoops * kLongBasesOfLoop]": values}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is stale")
    check = parser.parse_args().check
    names = definitions("tables.md", "initial-weights.md", "weights/model.md")
    shapes = dict(sorted(names["CONTEXT_SHAPES"].items(), key=lambda table: not table[0].startswith("level_")))
    initial = names["INITIAL_WEIGHTS"]
    exact = {name.removeprefix("EXACT_"): value for name, value in definitions("exact-tables.md").items()}
    rays = {name.removeprefix("RAY_"): value for name, value in definitions("super-ray-tables.md").items()}
    words = {name.removeprefix("WORD_"): value for name, value in definitions("word-tables.md").items()}
    fast = {name.removeprefix("FAST_"): value for name, value in definitions("fast-tables.md").items()}
    files = {
        "codec/base/tables.h": tables_header(names, "gfc"),
        "codec/tools/block/tables.h": tables_header(definitions("block-tables.md"), "gfc"),
        "codec/tools/exact/tables.h": tables_header(exact, "gfc::exact"),
        "codec/tools/fast/tables.h": tables_header(fast, "gfc::fast"),
        "codec/modes/superray/tables.h": tables_header(rays, "gfc::superray"),
        "codec/modes/words/tables.h": tables_header(words, "gfc::words"),
        "codec/entropy/model.h": model_header(shapes),
        "codec/entropy/initial_weights.cpp": arrays_source("entropy/model.h", {
            "int8_t kInitialWeights[kModelWeights]": model_weights(shapes, initial),
            "int8_t kLearnedWeights[kModelWeights]": model_weights(shapes, initial | names["LEARNED_WEIGHTS"])}),
        "codec/graph/long_bases.cpp": arrays_source("graph/long_bases.h", basis_array()),
        "codec/tools/block/network_weights.cpp": arrays_source("tools/block/network_weights.h", network_arrays()),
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
