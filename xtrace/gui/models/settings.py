"""What the window remembers between starts. Nothing in the file can stop a start."""

import json
import logging
from pathlib import Path
from typing import TypeVar

from xtrace.errors import InputError
from xtrace.paths import user_folder
from xtrace.saving import save_bytes

VERSION = 1
LIMIT_BYTES = 1 << 20
RECENT_FILES = 10

Value = TypeVar("Value", bool, int, float, str)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and "\0" not in value


class Settings:
    """Named values. One that is missing, or of the wrong type, reads as its default."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder() / "settings.json"
        self.problem: str | None = None
        self._values: dict[str, object] = {}
        self._writable = True
        try:
            with self.path.open("rb") as file:
                values = json.loads(file.read(LIMIT_BYTES))
            if not isinstance(values, dict) or not isinstance(values.get("version"), int):
                raise ValueError("not settings")
        except (FileNotFoundError, NotADirectoryError):
            return
        except (OSError, ValueError, RecursionError):
            self.set_aside()
            return
        if values["version"] > VERSION:
            self._writable = False
            self.problem = f"{self.path} is from a newer xtrace, so it is neither used nor changed."
        else:
            self._values = values

    def forget(self) -> bool:
        """Go on with the defaults, and leave the file as it is. False if that changes nothing."""
        had, self._values, self._writable = bool(self._values), {}, False
        return had

    def set_aside(self) -> None:
        self.problem = f"{self.path} could not be read, so the default settings are in use."
        try:
            self.path.replace(self.path.with_suffix(".broken"))
            self._writable = True
        except OSError:
            self._writable = False

    def get(self, name: str, default: Value) -> Value:
        value = self._values.get(name)
        if isinstance(value, int | float) and not abs(value) < 2**31:
            return default
        if isinstance(value, str) and not _is_text(value):
            return default
        if isinstance(default, float) and type(value) is int:
            value = float(value)
        return value if isinstance(value, type(default)) else default

    def texts(self, name: str) -> list[str]:
        value = self._values.get(name)
        return [item for item in value if _is_text(item)] if isinstance(value, list) else []

    def set(self, name: str, value: bool | float | str | list[str]) -> None:
        if self._values.get(name) == value:
            return
        self._values[name] = value
        if self._writable:
            try:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                content = json.dumps({**self._values, "version": VERSION}, indent=1)
                save_bytes(self.path, content.encode())
            except (OSError, InputError) as error:
                logging.getLogger("xtrace").warning(f"Your settings are not remembered: {error}")

    def remember_file(self, path: Path) -> None:
        """Put a file first in the list of recent files."""
        name = str(path.absolute())
        others = [other for other in self.texts("recent_files") if other != name]
        self.set("recent_files", [name, *others][:RECENT_FILES])
