"""A full disk: a small tmpfs where mounting is permitted, and else a limit on the size of files."""

import os
import resource
import subprocess
from contextlib import contextmanager, suppress

from soaking import verdicts
from soaking.children import ending, fork

_PAGE = 4096


class FullDisk:
    causes = ("No space left",)

    def __init__(self, folder):
        self.folder = folder

    def rooms(self, size):
        """How much room to leave for a save whose files come to `size`."""
        return sorted({0, _PAGE, size // 4, size // 2, size * 3 // 4})

    @contextmanager
    def applied(self, room_bytes):
        filler = self.folder / "filler"
        with filler.open("wb", buffering=0) as file:
            with suppress(OSError):
                while True:
                    file.write(bytes(1 << 20))
            file.truncate(max(0, file.tell() - room_bytes))
        try:
            yield
        finally:
            filler.unlink()


class SizeLimit(FullDisk):
    """It holds for every folder, so nothing can be saved elsewhere meanwhile."""

    causes = ("File too large",)

    @contextmanager
    def applied(self, room_bytes):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)


def run(folder, _):
    (disk := folder / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", os.fspath(disk)]
    mounted = subprocess.run(mount, capture_output=True).returncode == 0
    print(
        "  on a tmpfs of 16 MB" if mounted else "  under RLIMIT_FSIZE, as mounting is not allowed"
    )
    try:
        status = ending(fork(lambda: _check(disk, folder, mounted)))
    finally:
        if mounted:
            subprocess.run(["umount", "--lazy", disk], check=True)
    if status:
        verdicts.check(False, f"ended with status {status}")


def _check(disk, elsewhere, mounted):
    from soaking.unwritable import check_saves, check_window

    check_saves(FullDisk(disk) if mounted else SizeLimit(disk), elsewhere)
    if mounted:
        check_window(FullDisk(disk), elsewhere)
    else:
        print("  not tried: the window, which needs a second disk to save to")
    return verdicts.status()
