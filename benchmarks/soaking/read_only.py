"""A read-only folder. As nothing is read-only to root, root tries it as the user `nobody`."""

import os
import pwd
from contextlib import contextmanager

from numba.core.registry import cpu_target

from soaking.unwritable import check_saves, check_window


class ReadOnly:
    causes = ("Permission denied", "read-only")

    def __init__(self, folder):
        self.folder = folder

    def rooms(self, _size):
        return [0]

    @contextmanager
    def applied(self, _room_bytes):
        modes = {path: path.stat().st_mode for path in (self.folder, *self.folder.rglob("*"))}
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        if is_root := os.getuid() == 0:
            cpu_target.target_context.refresh()  # imports that nobody may be unable to read
            nobody = pwd.getpwnam("nobody").pw_uid
            os.setresuid(nobody, nobody, 0)
        try:
            yield
        finally:
            if is_root:
                os.setresuid(0, 0, 0)
            for path, mode in modes.items():
                path.chmod(mode)


def run(folder, _):
    os.umask(0)  # so that `nobody` can save elsewhere
    for name in "locked", "open":
        (folder / name).mkdir()
    print("  as the user nobody" if os.getuid() == 0 else "  as the present user")
    check_saves(ReadOnly(folder / "locked"), folder / "open")
    check_window(ReadOnly(folder / "locked"), folder / "open")
