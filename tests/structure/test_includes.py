"""The tree keeps the shape that docs/architecture.md describes."""
import re
import unittest
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parents[2]
# A folder may include itself and those after it.
ORDER = ["api", "render", "dispatch", "modes", "tools", "unit", "entropy", "graph", "kernels", "container", "base",
         "gfc"]
TOOL_ORDER = ["depth", "views", "fast", "exact", "block"]
ENCODER_ONLY = re.compile(r"#if GFC_HAS_ENCODER\n.*?#e(?:lse|ndif)", re.S)


def fault_of(file, included):
    """Both are paths as an #include gives them."""
    ours, theirs = PurePosixPath(file).parts, PurePosixPath(included).parts
    if theirs[0] not in ORDER or ".." in theirs:
        return "is not a path from codec/"
    if ORDER.index(theirs[0]) < ORDER.index(ours[0]):
        return "lies above it"
    if ours[0] == theirs[0] == "tools" and TOOL_ORDER.index(theirs[1]) < TOOL_ORDER.index(ours[1]):
        return "lies above it"
    if theirs[0] == "modes" and ours[:2] != theirs[:2] and file != "dispatch/modes.cpp":
        return "is in a mode, which only the table may know"
    if "enc" in theirs and "enc" not in ours:
        return "is the encoder's"
    return None


def sources(*folders):
    for folder in folders:
        yield from (path for path in (ROOT / folder).rglob("*") if path.suffix in (".h", ".hpp", ".c", ".cpp"))


def includes(text):
    return re.findall(r'^#include "(.*)"', text, re.M)


class Includes(unittest.TestCase):
    def test_the_rules_refuse_what_they_should(self):
        for file, included in [("unit/a.h", "tools/block/b.h"), ("modes/vq/a.h", "modes/exact/b.h"),
                               ("api/a.cpp", "modes/vq/b.h"), ("container/a.h", "unit/b.h"),
                               ("base/a.h", "container/b.h"), ("tools/block/a.h", "tools/views/b.h"),
                               ("unit/a.h", "unit/enc/b.h"), ("unit/a.h", "b.h")]:
            self.assertIsNotNone(fault_of(file, included), (file, included))

    def test_the_library_includes_one_way(self):
        faults, count = [], 0
        for path in sources("codec", "container"):
            file = path.relative_to(ROOT).as_posix().removeprefix("codec/").removeprefix("include/")
            text = path.read_text()
            always = includes(ENCODER_ONLY.sub("", text))
            for included in includes(text):
                count += 1
                fault = fault_of(file, included)
                if fault and (included in always or fault != "is the encoder's"):
                    faults.append(f"{file} includes {included}, which {fault}")
        self.assertGreater(count, 100)
        self.assertEqual(faults, [])

    def test_front_ends_use_only_the_public_headers(self):
        private = {path.relative_to(ROOT / "codec").as_posix() for path in sources("codec")}
        private |= {path.relative_to(ROOT).as_posix() for path in sources("container")}
        own = {path.as_posix() for path in sources("apps")}
        for path in sources("apps", "ffmpeg-plugin"):
            for included in includes(path.read_text()):
                is_own = any(other.endswith("/" + included) for other in own)
                self.assertTrue(is_own or included not in private, f"{path} includes {included}")
