"""What the package says about the C API and the command is what their headers and help say."""

import enum
import re

import gfc
from gfc import _native
from support import SOURCE, Case

HEADERS = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for folder in ("codec", "apps/files")
                                           for path in (SOURCE / folder / "include/gfc").glob("*.h")), flags=re.S)
LETTERS = {"void": "-", "const char*": "s", "int": "i", "uint32_t": "u", "int64_t": "l", "uint64_t": "L", "size_t": "z",
           "ptrdiff_t": "t", "double": "d"}
PREFIXES = {"Sample": "SAMPLE_", "Depth": "DEPTH_", "EncoderOption": "ENCODER_", "DecoderOption": "DECODER_",
            "Coding": "CODING_", "Detail": "DETAIL_"}


def letter_of(c_type):
    return LETTERS.get(c_type) or ("i" if f"typedef enum {c_type} " in HEADERS else "p")


class Signatures(Case):
    def test_functions(self):
        for name, letters in {**_native.CODEC_SIGNATURES, **_native.FILES_SIGNATURES}.items():
            result, arguments = re.search(rf"GFC_API ([^;(]*) {name}\((.*?)\);", HEADERS, re.S).groups()
            types = [result, *(part.strip().rpartition(" ")[0] for part in arguments.split(",") if part != "void")]
            self.assertEqual(letters, "".join(map(letter_of, types)), name)

    def test_enums(self):
        values = {name: int(value) for name, value in re.findall(r"GFC_(\w+) = (\d+)", HEADERS)}
        members = [member for kind in vars(_native).values() if isinstance(kind, enum.EnumMeta) for member in kind]
        self.assertGreater(len(members), 70)
        for member in members:
            self.assertEqual(member, values[PREFIXES.get(type(member).__name__, "") + member.name], member)

    def test_every_option_of_the_command_is_a_keyword(self):
        def keywords(subcommand):
            names = re.findall(r"^  (?:-\w,)?--([\w-]+)", self.command(f"{subcommand} --help"), re.M)
            return {name.replace("-", "_") for name in names} - {"help", "output"}

        # These are about image files: their names, their layout, and limits on reading them.
        self.assertEqual(keywords("encode") - gfc.EncodeOptions.__annotations__.keys(),
                         {"grid", "order", "layout", "sequence", "strip", "side_files", "max_pixels",
                          "max_total_pixels", "max_views", "max_metadata", "max_memory", "max_work"})
        self.assertEqual(keywords("decode") - gfc.DecodeOptions.__annotations__.keys(),
                         {"format", "layout", "raw"} | {"frame", "slab", "view", "region", "with_depth"})

    def test_version(self):
        self.assertEqual(self.module("--version"), self.command("--version"))
