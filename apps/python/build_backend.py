"""Builds the wheel with CMake, as PEP 517 asks.

Debian 12 has no backend that drives CMake. This one needs no package at all, so it also works with no index.
CMAKE_ARGS adds options for CMake.
"""

import base64
import hashlib
import os
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = SOURCE / "build-wheel"


def _cmake(*arguments: str | Path) -> None:
    try:
        subprocess.run(["cmake", *arguments], check=True)
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\nBuilding gfc needs the group [build] of scripts/packages.txt.") from None


def _configure() -> None:
    generator = ["-G", "Ninja"] if shutil.which("ninja") and not (BUILD / "CMakeCache.txt").exists() else []
    _cmake("-S", SOURCE, "-B", BUILD, *generator, "-DGFC_BUILD_TESTS=OFF", "-DGFC_INSTALL=OFF",
           *shlex.split(os.environ.get("CMAKE_ARGS", "")))


def _contents(root: Path) -> dict[str, bytes]:
    """A wheel holds no links, so each library lies there under the name of its link."""
    linked = {path.resolve() for path in root.rglob("*") if path.is_symlink()}
    return {path.relative_to(root).as_posix(): path.read_bytes()
            for path in sorted(root.rglob("*")) if path.is_file() and path not in linked}


def _record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    _configure()
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    _cmake("--build", BUILD, "--target", "python", "--parallel", jobs)
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        _cmake("--install", BUILD, "--component", "wheel", "--prefix", root, "--strip")
        info, files = next(root.glob("*.dist-info")).name, _contents(root)
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: gfc\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    records = "".join(_record(name, data) for name, data in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    wheel_name = f"{info.removesuffix('.dist-info')}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Holds the last commit."""
    _configure()
    info = max((BUILD / "python").glob("*.dist-info"), key=lambda folder: (folder / "METADATA").stat().st_mtime)
    name = info.name.removesuffix(".dist-info")
    subprocess.run(["git", "-C", SOURCE, "archive", f"--prefix={name}/",
                    f"--add-virtual-file={name}/PKG-INFO:{(info / 'METADATA').read_text()}",
                    f"--output={Path(sdist_directory).resolve() / name}.tar.gz", "HEAD"], check=True)
    return f"{name}.tar.gz"
