#!/usr/bin/python3
"""Print the decoder that the Python blocks of the specification make."""
import re
import sys
from pathlib import Path
from types import ModuleType

SPEC = Path(__file__).resolve().parents[1]


def all_pages() -> list[str]:
    """The front page, then those of its table."""
    return ["README.md", *re.findall(r"^\| \[.*?\]\((\S+\.md)\)", (SPEC / "README.md").read_text(), re.M)]


def source_of(pages: list[str]) -> str:
    blocks: list[str] = []
    for page in pages:
        found = re.findall(r"^```python\n(.*?)^```", (SPEC / page).read_text(), re.M | re.S)
        blocks.append(f"# {page}\n" + "\n\n".join(found))
    return "\n\n".join(blocks)


def load(pages: list[str] | None = None) -> ModuleType:
    """Runs the blocks of these pages, or of all, as a new module."""
    module = ModuleType("gfc_decoder")
    # Dataclasses look their module up by name.
    sys.modules[module.__name__] = module
    exec(compile(source_of(pages or all_pages()), "<output of spec/tools/extract.py>", "exec"), vars(module))
    return module


if __name__ == "__main__":
    sys.stdout.write(source_of(all_pages()))
