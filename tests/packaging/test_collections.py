"""Runs GNU Parallel as in docs/collections.md, whose only login is the local one."""

import os
import re
import select
import signal
import subprocess
import time

from shell import BUILD, SOURCE, ShellTest


class CollectionTest(ShellTest):
    def done_jobs(self) -> list[int]:
        log = self.folder / "jobs.log"
        rows = [line.split("\t") for line in log.read_text().splitlines()[1:]] if log.exists() else []
        return sorted(int(row[0]) for row in rows if row[6:8] == ["0", "0"])

    def test_interrupted_run_resumes_to_whole_outputs(self) -> None:
        encode, verify = re.findall(r"```sh\n(parallel .*)\n```", (SOURCE / "docs/collections.md").read_text())
        self.assertIn("--sshlogin : ", encode)
        self.environment["PATH"] = f"{BUILD}:{self.environment['PATH']}"
        # One job at a time, and none of the user's own settings.
        self.environment.update(PARALLEL="--jobs 1", HOME=str(self.folder), PARALLEL_HOME=str(self.folder))
        names = ["a", "with space", "it's", "stalled.png", "-dash", "z"]
        (self.folder / "inputs.txt").write_text("\n".join(names) + "\n")
        for number, name in enumerate(names):
            if name != "stalled.png":
                self.succeed(f'render_sample --grid 2x2 --size {24 + number}x16 "./{name}"')
        picture = next((self.folder / "a").iterdir()).read_bytes()

        # The fourth job reads from a pipe, which holds it in the middle of its input.
        stalled = self.folder / "stalled.png"
        os.mkfifo(stalled)
        pipe = os.open(stalled, os.O_RDWR)
        self.addCleanup(os.close, pipe)
        os.write(pipe, picture[:len(picture) // 2])
        with subprocess.Popen(["bash", "-c", f"exec {encode}"], cwd=self.folder, env=self.environment,
                              stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            while run.poll() is None and select.select([pipe], [], [], 0)[0]:
                time.sleep(0.02)
            run.send_signal(signal.SIGTERM)
        self.assertEqual(self.done_jobs(), [1, 2, 3])
        self.assertCountEqual([path.name for path in self.folder.glob("*gfc*")], [f"{name}.gfc" for name in names[:3]])

        stalled.unlink()
        stalled.write_bytes(picture)
        self.succeed(encode)
        self.assertEqual(self.done_jobs(), [1, 2, 3, 4, 5, 6])
        self.succeed(verify)
        for name in names:
            self.succeed(f'gfc encode --qp 22 -o - "./{name}" | cmp - "./{name}.gfc"')
