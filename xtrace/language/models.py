"""Finding a language model by its name, and fetching the recommended one when asked."""

import hashlib
import logging
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon

if TYPE_CHECKING:
    from xtrace.language.transformer import Transformer

AUTO = "auto"
RECOMMENDED = "distilgpt2"
MEGABYTES = 354
_REPOSITORY, _REVISION = "distilbert/distilgpt2", "2290a62682d06624634c1f46a6ad5be0f47f38aa"
_SHA256 = {
    "tokenizer.json": "8414cab924d8b9b33013f0d221c5862f365ee9be39c5c2bfae8a5a9e970478a6",
    "model.safetensors": "e1ff18884359fe8beb795a5f414feb85a6ce3d929ad019c0d958c039d2b94a1b",
}

Progress = Callable[[float], object]
"""Is told the share of a download that is done, and may raise to stop it."""

_opened: dict[str, "Transformer"] = {}
_opening = threading.RLock()
_damaged: set[str] = set()


def open_language_model(given: str | os.PathLike[str], progress: Progress | None = None) -> str:
    """Loads `auto`, which is fetched if need be, or a folder. Returns the name that runs keep."""
    with _opening:
        if str(given).lower() in (AUTO, RECOMMENDED) and not os.path.isdir(given):
            if not find_language_model(RECOMMENDED):
                _load(RECOMMENDED, _fetch(progress or (lambda _: None)))
            return RECOMMENDED
        if not (digest := _digest(Path(given, "model.safetensors"))):
            raise InputError("is neither auto nor a folder with a model.safetensors", given)
        name = f"{Path(given).resolve().name} {digest[:8]}"
        name = RECOMMENDED if digest == _SHA256["model.safetensors"] else name
        if name not in _opened:
            _load(name, Path(given))
        return name


def find_language_model(name: str) -> "Transformer | None":
    """One that has been opened, or the recommended one if it is here. It fetches nothing."""
    if name not in _opened and name == RECOMMENDED:
        with _opening:
            if name not in _opened and all(files := [_sound_copy(file) for file in _SHA256]):
                _load(name, Path(str(files[0])).parent)
    return _opened.get(name)


def is_here(name: str) -> bool:
    """Quick. A damaged copy counts until it has been looked for."""
    return name in _opened or (name == RECOMMENDED and all(map(_copy, _SHA256)) and not _damaged)


def missing_note(lexicon: Lexicon) -> str | None:
    """What to say when a saved run's lexicon is heard with again."""
    if not (name := lexicon.priming.model) or is_here(name):
        return None
    return (
        f"the language model {name:.60} is not on this computer, so the network is run without it"
    )


def _load(name: str, folder: Path) -> None:
    from xtrace.language.transformer import Transformer

    _opened[name] = Transformer(folder)


def _digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _copy(name: str) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(_REPOSITORY, name, revision=_REVISION)
    return Path(found) if isinstance(found, str) else None


def _sound_copy(name: str) -> Path | None:
    _damaged.discard(name)
    if (path := _copy(name)) and _digest(path) != _SHA256[name]:
        _damaged.add(name)
        return None
    return path


def _fetch(progress: Progress) -> Path:
    from huggingface_hub import hf_hub_download
    from tqdm import tqdm

    stopped: list[Exception] = []

    class Reporting(tqdm):  # type: ignore[misc,type-arg,unused-ignore]
        monitor_interval = 0

        def __init__(self, *_: object, initial: int = 0, **__: object) -> None:
            super().__init__(disable=True, initial=initial)

        def update(self, n: Any = 1) -> None:
            self.n += n
            try:
                progress(min(self.n / (MEGABYTES * 1e6), 1))
            except Exception as error:
                stopped.append(error)
                raise

    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    for name in _SHA256:
        if _sound_copy(name):
            continue
        try:
            damaged = _copy(name) is not None
            hf_hub_download(
                _REPOSITORY, name, revision=_REVISION, force_download=damaged, tqdm_class=Reporting
            )
        except Exception as error:  # its HTTP client has kinds of its own
            if stopped:
                raise stopped[0] from None
            cause = str(error.__cause__ or error).partition("\n")[0][:200]
            raise InputError(f"the language model cannot be fetched: {cause}") from None
        if not _sound_copy(name):
            raise InputError("the language model arrived damaged: try again")
    return Path(str(_copy(name))).parent
