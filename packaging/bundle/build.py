"""Build the self-contained bundle for this system, into dist/. The macOS recipe has never run.

    python packaging/bundle/build.py [--no-training]

The frozen Python and the dependencies are kept in build/bundle/, and made again only when their
recipe changes. Delete that folder to take newer releases.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
ICONS = ROOT / "resources" / "icons"
TOOLS = ["pyinstaller>=6.10,<7", "pillow"]
CPU_TORCH, CPU_INDEX = "torch==2.13.0+cpu", "https://download.pytorch.org/whl/cpu"
LONGEST_WINDOWS_PATH = 140
"""Within the zip. Explorer unzips no path over 260, and the user's own folders come first."""

_UNUSED_QT = (
    "Bluetooth Concurrent Designer FFmpeg Help Labs Multimedia Nfc Pdf Positioning Qml Quick "
    "RemoteObjects Sensors SerialPort ShaderTools SpatialAudio Sql StateMachine TextToSpeech Web"
)
UNUSED = [
    *(f"PyQt6/{place}*Qt*{part}*" for part in _UNUSED_QT.split()
      for place in ("", "Qt6/lib/", "Qt6/bin/")),
    *"PyQt6/bindings PyQt6/Qt6/qml PyQt6/Qt6/qsci PyQt6/Qt6/translations PyQt6/Qt6/lib/libav* "
    "PyQt6/Qt6/lib/libsw* PyQt6/Qt6/plugins/multimedia PyQt6/Qt6/plugins/imageformats/*qpdf* "
    "bin pyqtgraph/examples torch/include torch/test torch/bin/*test* torch/bin/protoc* "
    "torch/lib/*.a torch/lib/*.lib numpy/**/tests scipy/**/tests numba/**/tests matplotlib/tests "
    "sympy/**/tests networkx/**/tests".split(),
]  # fmt: skip


def run(*command: object) -> None:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    subprocess.run([str(word) for word in command], check=True, env=environment)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def stage(folder: Path, recipe: object, make: Callable[[Path], None]) -> Path:
    """Make the folder, unless it was made from the same recipe."""
    stamp, wanted = folder.with_suffix(".recipe"), repr((sys.version, recipe))
    if not (folder.is_dir() and stamp.exists() and stamp.read_text("utf-8") == wanted):
        print(f"== {folder.name}", flush=True)
        remove(stamp)
        remove(folder)
        make(folder)
        stamp.write_text(wanted, "utf-8")
    return folder


def python_in(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def make_tools(folder: Path) -> None:
    run(sys.executable, "-m", "venv", folder)
    run(python_in(folder), "-m", "pip", "install", "--quiet", *TOOLS)


def freeze(python: Path, folder: Path) -> None:
    run(python, "-m", "PyInstaller", "--log-level=WARN", "--noconfirm", "--distpath", folder,
        "--workpath", folder / "work", HERE / "xtrace.spec",
        "--", PROJECT["version"], ICONS / "xtrace.png")  # fmt: skip


def torch_requirements(python: Path) -> list[str]:
    """On Linux the CPU build, from PyTorch's own index unless pip knows of one already."""
    if sys.platform != "linux":
        return PROJECT["optional-dependencies"]["train"]
    trial = [python, "-m", "pip", "install", "--dry-run", "--no-deps", CPU_TORCH]
    known = subprocess.run(trial, capture_output=True).returncode == 0
    return [CPU_TORCH] if known else [CPU_TORCH, f"--extra-index-url={CPU_INDEX}"]


def install(python: Path, requirements: list[str], folder: Path) -> None:
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", "--target", folder,
        *requirements)  # fmt: skip
    for path in [path for pattern in UNUSED for path in folder.glob(pattern)]:
        remove(path)
    for path in folder.glob("*.dist-info/direct_url.json"):
        remove(path)  # it names a folder of the building machine
    # Unchecked, as archives change the files' times. A few of torch's are for a newer Python.
    compile_all = "import compileall as c, py_compile as p, sys; f = sys.argv[1]; " + (
        "c.compile_dir(f, quiet=2, stripdir=f, "
        "invalidation_mode=p.PycInvalidationMode.UNCHECKED_HASH)"
    )
    run(python, "-W", "ignore", "-c", compile_all, folder)


def assemble(frozen: Path, installed: list[Path], bundle: Path) -> None:
    remove(bundle)
    if sys.platform == "darwin":
        program, packages = bundle / "xtrace.app", "Contents/Resources/packages"
        source = frozen / "xtrace.app"
    else:
        program, packages, source = bundle, "_internal/packages", frozen / "xtrace"
    # With new times: Numba tells one release's cache from another's by the launcher's.
    shutil.copytree(source, program, symlinks=True, copy_function=shutil.copy)
    for folder in installed:
        shutil.copytree(folder, program / packages, symlinks=True, dirs_exist_ok=True)
    shutil.copy(ROOT / "LICENSE", bundle)
    if sys.platform == "darwin":
        identity = os.environ.get("CODESIGN_IDENTITY") or "-"
        run("codesign", "--force", "--deep", "--options=runtime", "--sign", identity,
            "--entitlements", HERE / "macos" / "entitlements.plist", program)  # fmt: skip
    elif sys.platform == "win32":
        shutil.copy(HERE / "windows" / "install.cmd", bundle)
        shorten_paths(bundle)
    else:
        shutil.copy(HERE / "linux" / "install.sh", bundle)
        (bundle / "share").mkdir()
        for path in *HERE.glob("linux/xtrace.*"), *ICONS.glob("xtrace.*"):
            shutil.copy(path, bundle / "share")


def shorten_paths(bundle: Path) -> None:
    """The deepest files are PyTorch's licences, which go into a zip of their own."""

    def too_long(folder: Path) -> list[Path]:
        files = folder.rglob("*")
        return [f for f in files if len(str(f.relative_to(bundle))) > LONGEST_WINDOWS_PATH]

    for folder in list(bundle.rglob("*.dist-info/licenses")):
        if too_long(folder):
            shutil.make_archive(str(folder), "zip", folder)
            remove(folder)
    if left := too_long(bundle):
        sys.exit(f"Explorer may not unzip {left[0]}: its path is too long")


def pack(bundle: Path) -> Path:
    if sys.platform == "win32":  # Explorer adds a folder named after the zip
        return Path(shutil.make_archive(str(bundle), "zip", bundle))
    archive = bundle.with_name(bundle.name + (".dmg" if sys.platform == "darwin" else ".tar.gz"))
    if sys.platform == "darwin":
        run("hdiutil", "create", "-ov", "-volname", "xtrace", "-srcfolder", bundle, archive)
    else:
        with tarfile.open(archive, "w:gz", compresslevel=3) as tar:
            tar.add(bundle, bundle.name, filter=_for_anyone)
    return archive


def _for_anyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    return member


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--no-training", action="store_true", help="leave PyTorch out")
    parser.add_argument("--no-archive", action="store_true", help="make only the folder")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "bundle")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    work = arguments.work.resolve()
    work.mkdir(parents=True, exist_ok=True)

    python = python_in(stage(work / "tools", TOOLS, make_tools))
    sources = HERE / "launcher.py", HERE / "xtrace.spec", ICONS / "xtrace.svg"
    recipe = [PROJECT["version"], *(path.read_bytes() for path in sources)]
    frozen = stage(work / "frozen", recipe, partial(freeze, python))
    wanted = [
        *PROJECT["dependencies"],
        *([] if arguments.no_training else torch_requirements(python)),
    ]
    dependencies = stage(work / "dependencies", (wanted, UNUSED), partial(install, python, wanted))
    remove(work / "xtrace")
    install(python, ["--no-deps", str(ROOT)], work / "xtrace")

    system = {"Darwin": "macos"}.get(platform.system(), platform.system().lower())
    bundle = arguments.out / f"xtrace-{PROJECT['version']}-{system}-{platform.machine().lower()}"
    assemble(frozen, [dependencies, work / "xtrace"], bundle)
    print(bundle if arguments.no_archive else pack(bundle))


if __name__ == "__main__":
    main()
