import shutil
from pathlib import Path

from xtrace.alignment import journal
from xtrace.marks.recordings import Recording

SAMPLE = Path(__file__).parents[1] / "samples" / "version-1.xtrace-aligned"


def test_a_journal_of_version_1_still_says_what_is_up_to_date(tmp_path, monkeypatch):
    """Its last line was cut off. A file's real stamp holds its folder and its time."""
    monkeypatch.setattr(journal, "_stamp", lambda p: (p.name, 1, 2) if p.exists() else None)
    shutil.copy(SAMPLE, tmp_path / journal.NAME)
    for name in ("one.wav", "one.TextGrid", "two.wav", "two.TextGrid"):
        (tmp_path / name).touch()

    def has(name, transcript="go on", settings="settings"):
        recording = Recording(name, tmp_path / f"{name}.wav", transcript)
        target = tmp_path / f"{name}.TextGrid"
        return journal.AlignmentJournal(tmp_path, settings).has(recording, target)

    assert has("one")
    assert not (has("two") or has("one", "go off") or has("one", settings="others"))
