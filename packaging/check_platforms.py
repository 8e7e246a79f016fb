"""Resolve the dependencies for each system and Python that xtrace supports. This needs uv.

    python packaging/check_platforms.py

pip takes the newest release that is allowed, even if it has no wheel for the system, and then tries
to build it. So each system is resolved twice, with wheels only and without that rule, and the two
must agree. Nothing is installed.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = "3.11", "3.12", "3.13"
SYSTEMS = {
    "Linux": ("x86_64-manylinux_2_34", ""),
    "Windows": ("x86_64-pc-windows-msvc", ""),
    "macOS 15, Apple silicon": ("aarch64-apple-darwin", "15.0"),
    "macOS 13, Apple silicon": ("aarch64-apple-darwin", "13.0"),
    "macOS 15, Intel": ("x86_64-apple-darwin", "15.0"),
    "macOS 13, Intel": ("x86_64-apple-darwin", "13.0"),
}
SHOWN = "av", "numba", "numpy", "pyqt6", "torch"


def resolve(platform: str, macos: str, python: str, *options: str) -> dict[str, str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header"]
    command += ["--no-annotate", "--python-platform", platform, "--python-version", python]
    command += ["--extra=train", "--extra=cluster", *options, str(ROOT / "pyproject.toml")]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise LookupError(done.stderr.strip())
    return dict(line.split("==") for line in done.stdout.split())


def check(platform: str, macos: str, python: str) -> str:
    wheels = resolve(platform, macos, python, "--only-binary=:all:")
    newest = resolve(platform, macos, python)
    if unbuilt := [f"{name} {at}" for name, at in newest.items() if wheels.get(name) != at]:
        older = [f"{name} {at}" for name, at in wheels.items() if newest.get(name) != at]
        raise LookupError(f"pip would take {', '.join(unbuilt)}; wheels: {', '.join(older)}")
    return ", ".join(f"{name} {wheels[name]}" for name in SHOWN if name in wheels)


def main() -> int:
    failed = False
    for system, target in SYSTEMS.items():
        for python in PYTHONS:
            try:
                print(f"ok      {system}, Python {python}: {check(*target, python)}", flush=True)
            except LookupError as error:
                print(f"FAILED  {system}, Python {python}: {error}", flush=True)
                failed = True
    return failed


if __name__ == "__main__":
    sys.exit(main())
