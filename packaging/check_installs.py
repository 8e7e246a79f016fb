"""Build the sdist and its wheel, install them in each way, and smoke-test each installation.

    python packaging/check_installs.py [pip] [pipx] [uv] [git] [lowest] [--python PROGRAM] [--quick]

pip takes the wheel, pipx the sdist and uv the wheel, each with the newest dependencies. `git`
installs the last commit by its URL. `lowest` takes the oldest dependencies that pyproject.toml
allows, so it needs Python 3.11. No extra is installed.
This needs build, pipx and uv. It is for Linux and macOS.
"""

import argparse
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

from smoke_test import smoke_test

ROOT = Path(__file__).resolve().parents[1]
_IN_WHEEL = re.compile(r"xtrace/(resources/.+|docs/.+|.+\.py|py\.typed)|xtrace-[^/]+\.dist-info/.+")
_STRAY = re.compile(
    r"(^|/)\.(?!gitignore$)|__pycache__|(\.(pyc|nb[ic]|tmp|orig)|~|/resources/.*\.checkpoint)$"
)


def tool(name: str, *words: object, **variables: object) -> None:
    environment = os.environ | {key: str(value) for key, value in variables.items()}
    subprocess.run([sys.executable, "-m", name, *map(str, words)], check=True, env=environment)


def build(folder: Path) -> tuple[Path, Path]:
    """The wheel is made from the sdist, which shows that the sdist is whole."""
    tool("build", "--outdir", folder, ROOT)
    wheel, sdist = next(folder.glob("*.whl")), next(folder.glob("*.tar.gz"))
    with zipfile.ZipFile(wheel) as zipped, tarfile.open(sdist) as tarred:
        stray = [name for name in zipped.namelist() if not _IN_WHEEL.fullmatch(name)]
        stray += filter(_STRAY.search, [*zipped.namelist(), *tarred.getnames()])
    if stray:
        sys.exit(f"stray files: {', '.join(stray)}")
    return wheel, sdist


def install(way: str, python: str, wheel: Path, sdist: Path, folder: Path) -> Path:
    programs = folder / "bin"
    if way in ("pip", "git"):
        source = wheel if way == "pip" else f"git+{ROOT.as_uri()}"
        subprocess.run([python, "-m", "venv", folder], check=True)
        subprocess.run([programs / "pip", "install", "--quiet", source], check=True)
    elif way == "pipx":
        tool("pipx", "install", "--quiet", "--python", python, sdist,
             PIPX_HOME=folder, PIPX_BIN_DIR=programs, PIPX_MAN_DIR=folder / "man",
             PIPX_DEFAULT_BACKEND="pip")  # fmt: skip
    elif way == "uv":
        tool("uv", "tool", "install", "--quiet", "--python", python, wheel,
             UV_TOOL_DIR=folder / "tools", UV_TOOL_BIN_DIR=programs)  # fmt: skip
    else:
        # Named one by one, as a wheel's own dependencies do not count as direct.
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        tool("uv", "venv", "--quiet", "--python", "3.11", folder)
        tool("uv", "pip", "install", "--quiet", "--python", folder, "--resolution=lowest-direct",
             wheel, *project["dependencies"])  # fmt: skip
    return programs / "xtrace"


def main() -> int:
    every_way = ["pip", "pipx", "uv", "git", "lowest"]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("ways", nargs="*", metavar="WAY", help=", ".join(every_way))
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--quick", action="store_true", help="only recognize and replay")
    arguments = parser.parse_args()
    if unknown := set(arguments.ways) - set(every_way):
        parser.error(f"there is no way {unknown.pop()!r}")
    failed = []
    with tempfile.TemporaryDirectory() as scratch:
        wheel, sdist = build(Path(scratch, "dist"))
        for way in arguments.ways or every_way:
            print(f"== {way}", flush=True)
            program = install(way, arguments.python, wheel, sdist, Path(scratch, way))
            if not smoke_test(program, arguments.quick):
                failed.append(way)
    print(f"failed: {', '.join(failed)}" if failed else "every installation works")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
