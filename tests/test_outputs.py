"""No output replaces an input or a file of another kind. Each replaces its own result."""

import shutil

import pytest

import xtrace as api
from xtrace.errors import InputError
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.paths import RESOURCES

SPEECH = RESOURCES / "examples" / "authenticate.flac"
TIERS = (
    Tier("words", (Mark(0.1, 0.9, "authenticate"),)),
    Tier("phones", (Mark(0.1, 0.3, "ao"), Mark(0.3, 0.9, "th"))),
    Tier("notes", (Mark(0.1, 0.9, "Ann Smith coughs"),)),
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SPEECH, "take.flac")
    write_marks("take.TextGrid", Marks.spanning(TIERS))
    (tmp_path / "words.txt").write_text("authenticate\nbravo\n")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("measure take.flac --out", "out.csv"),
        ("recognize take.flac --lexicon army --save-run", "out.xtrace"),
        ("experiment ganong --out", "out.csv"),
        ("sweep . --grid feedback=0,0.1 --out", "out.csv"),
        ("labels take.TextGrid --as csv --to", "out.csv"),
        ("templates . --out", "out.txt"),
    ],
)
def test_every_command_has_the_guard(xtrace, folder, command, name):
    (folder / "out").mkdir()
    (other := folder / "out" / f"other.{name}").write_bytes(SPEECH.read_bytes()[:-1] + b"x")
    for victim in folder / "take.flac", other:
        before = victim.read_bytes()
        assert xtrace(*command.split(), victim)[0] != 0 and victim.read_bytes() == before
    other.unlink()
    for _ in range(2):
        assert xtrace(*command.split(), folder / "out" / name)[0] == 0


def test_the_api_has_the_guard(folder):
    with pytest.raises(InputError, match="is not replaced"):
        api.listen(SPEECH).save("take.flac")
    assert (folder / "take.flac").read_bytes() == SPEECH.read_bytes()


def test_converting_into_a_textgrid_keeps_its_other_tiers_and_what_it_replaces(xtrace, folder):
    before = (folder / "take.TextGrid").read_bytes()
    (folder / "take.phn").write_text("1600 14400 m\n")
    assert xtrace("labels", "take.phn", "--to", "take.TextGrid")[0] == 0
    texts = {t.name: [m.text for m in t.labelled] for t in read_marks("take.TextGrid").tiers}
    assert texts == {"words": ["authenticate"], "phones": ["m"], "notes": ["Ann Smith coughs"]}
    assert (folder / "take.TextGrid.original").read_bytes() == before


def test_the_file_of_proposals_holds_no_labels(folder):
    marks = Marks.spanning([Tier("Ann Smith - words", (Mark(0, 1, "Rumpelstiltskin", 0.5),))])
    write_marks("b.TextGrid", marks)
    assert read_marks("b.TextGrid").tiers[0].marks[0].confidence == 0.5
    stored = (folder / "b.TextGrid.proposed.json").read_text()
    assert "Rumpel" not in stored and "Smith" not in stored
