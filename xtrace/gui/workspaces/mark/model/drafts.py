"""Transcripts typed in the editor, kept in the user's folder so that none is lost."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.recordings import Recording
from xtrace.paths import user_folder
from xtrace.saving import save_bytes

VERSION = 1


def _path(recording: Recording) -> Path:
    key = hashlib.sha256(json.dumps(str(recording.audio.resolve())).encode()).hexdigest()[:16]
    return user_folder() / "transcripts" / f"{key}.json"


def read_draft(recording: Recording) -> str | None:
    """None too if the recording's own transcript has changed since: the newer one counts."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        draft = json.loads(_path(recording).read_bytes())
        if draft["version"] == VERSION and draft["replaces"] == recording.transcript:
            return str(draft["text"])
    return None


def keep_draft(recording: Recording, text: str) -> None:
    path = _path(recording)
    draft = {"version": VERSION, "replaces": recording.transcript, "text": text}
    try:
        if text.strip() in ("", recording.transcript):
            path.unlink(missing_ok=True)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            save_bytes(path, json.dumps(draft).encode())
    except OSError as error:
        raise InputError(error.strerror or str(error), path.parent) from error
