# PyInstaller's recipe for the launcher, Python and the whole standard library. build.py runs it,
# with the version and the icon as arguments. The macOS part has never run.

import importlib.util
import os
import pkgutil
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(SPECPATH)
VERSION, ICON = sys.argv[1:]

UNWANTED = set(
    "antigravity this idlelib tkinter _tkinter turtle turtledemo test lib2to3 ensurepip venv "
    "distutils pydoc_data readline _dbm _gdbm nis xtrace setuptools".split()
)
# What Qt's X11 plugin and sounddevice need, and a desktop may lack.
LINUX_LIBRARIES = (
    "libportaudio.so.2 libxcb-cursor.so.0 libxcb-icccm.so.4 libxcb-image.so.0 libxcb-keysyms.so.1 "
    "libxcb-render-util.so.0 libxcb-shape.so.0 libxcb-util.so.1 libxcb-xkb.so.1 "
    "libxkbcommon-x11.so.0"
).split()
WINDOWS_LIBRARIES = (
    "python3.dll msvcp140.dll msvcp140_1.dll msvcp140_2.dll msvcp140_atomic_wait.dll "
    "vcruntime140.dll vcruntime140_1.dll"
).split()
# These must be the system's own, or its graphics drivers and sound plugins do not load.
LEFT_TO_THE_SYSTEM = ("libasound.", "libstdc++.", "libgcc_s.")


def standard_library():
    for name in filter(importlib.util.find_spec, sorted(sys.stdlib_module_names - UNWANTED)):
        yield name
        folder = Path(sysconfig.get_path("stdlib"), name)
        for package in folder.glob("**/__init__.py"):
            parts = package.parent.relative_to(folder.parent).parts
            if "test" not in parts:
                modules = pkgutil.iter_modules([str(package.parent)], ".".join(parts) + ".")
                yield from (m.name for m in modules if not m.name.endswith(("__main__", ".test")))


def libraries():
    if sys.platform == "win32":
        # PyQt6 links to the first. Numba and PyTorch need the others, which a fresh Windows lacks.
        folders = Path(sys.base_prefix), Path(os.environ["SYSTEMROOT"], "System32")
        return [next(filter(Path.exists, (f / n for f in folders))) for n in WINDOWS_LIBRARIES]
    if sys.platform == "darwin":
        return []
    index = subprocess.check_output(["/sbin/ldconfig", "-p"], text=True)
    found = dict(reversed(re.findall(r"(\S+) \(.*\) => (.*)", index)))
    if missing := [name for name in LINUX_LIBRARIES if name not in found]:
        sys.exit(f"this system lacks {', '.join(missing)}: ./run installs them")
    return [found[name] for name in LINUX_LIBRARIES]


analysis = Analysis(
    [str(HERE / "launcher.py")],
    binaries=[(str(path), ".") for path in libraries()],
    hiddenimports=list(standard_library()),
    excludes=list(UNWANTED),
)
binaries = [each for each in analysis.binaries if not each[0].startswith(LEFT_TO_THE_SYSTEM)]
archive = PYZ(analysis.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console,
               icon=icon, upx=False)


programs = [program("xtrace", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("xtrace-window", console=False))
folder = COLLECT(*programs, binaries, analysis.datas, name="xtrace", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="xtrace.app",
        icon=ICON,
        bundle_identifier="xtrace.xtrace",
        version=VERSION,
        info_plist={
            "NSMicrophoneUsageDescription": "xtrace listens to show your speech being recognized, "
            "and to record takes for training. The sound stays on this computer.",
            "NSHighResolutionCapable": True,
            "LSBackgroundOnly": False,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "xtrace run", "CFBundleTypeRole": "Editor",
                 "LSHandlerRank": "Owner", "LSItemContentTypes": ["xtrace.run"]},
                {"CFBundleTypeName": "Recording", "CFBundleTypeRole": "Viewer",
                 "LSHandlerRank": "Alternate", "LSItemContentTypes": ["public.audio"]},
            ],
            "UTExportedTypeDeclarations": [
                {"UTTypeIdentifier": "xtrace.run", "UTTypeDescription": "xtrace run",
                 "UTTypeConformsTo": ["public.data"],
                 "UTTypeTagSpecification": {"public.filename-extension": ["xtrace"]}},
            ],
        },
    )
