"""What the tests of the installed product share. CMake names the build in the environment."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["GFC_BUILD_FOLDER"])


class ShellTest(unittest.TestCase):
    """Runs scripts in an empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.environment = {**os.environ, "SOURCE": str(SOURCE), "BUILD": str(BUILD)}

    def succeed(self, script: str) -> str:
        outcome = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=self.folder, env=self.environment,
                                 stdin=subprocess.DEVNULL, capture_output=True, text=True)
        self.assertEqual(outcome.returncode, 0, f"{script}\n{outcome.stdout}{outcome.stderr}")
        return outcome.stdout
