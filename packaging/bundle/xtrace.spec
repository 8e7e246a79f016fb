# PyInstaller's recipe for the launcher, Python and the whole standard library. build.py runs it,
# with the version and the icon as arguments. The macOS and Windows parts are untested.

import importlib.util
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
    "distutils pydoc_data readline _dbm _gdbm nis xtrace platformdirs setuptools".split()
)
# What Qt's X11 plugin and sounddevice need, and a desktop may lack.
LINUX_LIBRARIES = (
    "libportaudio.so.2 libxcb-cursor.so.0 libxcb-icccm.so.4 libxcb-image.so.0 libxcb-keysyms.so.1 "
    "libxcb-render-util.so.0 libxcb-shape.so.0 libxcb-util.so.1 libxcb-xkb.so.1 "
    "libxkbcommon-x11.so.0"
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
        return [Path(sys.base_prefix, "python3.dll")]  # PyQt6 links to it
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
