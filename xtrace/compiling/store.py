"""The files of machine code. A missing, damaged or unwritable one only costs a compilation."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from xtrace.compiling.machine import processor
from xtrace.errors import InputError
from xtrace.saving import check_savable, save_bytes

_HERE = Path(__file__).parent
_CHECKSUM_BYTES = 32


def folders() -> list[Path]:
    """Machine code is written to the first of these that allows it."""
    named = os.environ.get("NUMBA_CACHE_DIR")
    first = Path(named) if named else _HERE / "__pycache__"
    return [first, platformdirs.user_cache_path("xtrace", False) / "kernels"]


def read(function: Callable[..., Any], recipe: str) -> bytes | None:
    """`recipe` describes all that the code was made from."""
    for folder in folders():
        with suppress(OSError):
            content = (folder / _name(function, recipe)).read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(code).digest():
                return code
    return None


def write(function: Callable[..., Any], recipe: str, code: bytes) -> None:
    if folder := writable_folder():
        with suppress(InputError):
            save_bytes(folder / _name(function, recipe), hashlib.sha256(code).digest() + code)


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError, InputError):
            folder.mkdir(parents=True, exist_ok=True)
            check_savable(folder / "trial")
            return folder
    return None


def _name(function: Callable[..., Any], recipe: str) -> str:
    digest = hashlib.sha256(_compiler() + recipe.encode()).hexdigest()
    return f"{function.__name__}-{digest[:24]}.kernel"


@cache
def _compiler() -> bytes:
    sources = [
        (_HERE / f"{name}.py").read_bytes()
        for name in ("arguments", "kernels", "machine", "translating")
    ]
    return b"".join(sources) + repr(processor()).encode()
