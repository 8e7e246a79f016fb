"""Which words belong to which recording, whatever part of a database is opened."""

import pytest

from xtrace.marks.database import open_database, open_recording


@pytest.fixture
def make(tmp_path):
    def make(files, opened="."):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        database = open_database(tmp_path / opened)
        said = {each.id: each.transcript for each in database.recordings}
        return said, " ".join(map(str, database.warnings))

    return make


def test_a_speakers_folder_has_the_list_and_the_mlf_above_it(make, tmp_path):
    files = {"a/s1/x.wav": "", "a/s1/y.wav": "", "transcripts.txt": "x one\nz two\n"}
    files["a/words.mlf"] = '#!MLF!#\n"*/y.lab"\n0 5000000 three\n.\n'
    assert make(files, "a/s1") == ({"x": "one", "y": "three"}, "")
    assert open_recording(tmp_path / "a/s1/y.wav").marks().tiers[0].marks[0].end == 0.5


@pytest.mark.parametrize(
    ("audio", "text"), [("wav/{}", "txt/{}"), ("{}/wav", "{}/txt"), ("{}", "texts/{}")]
)
def test_matching_trees(make, audio, text):
    files = {f"{audio.format(s)}/01.wav": "" for s in ("s1", "s2", "s3")}
    said, _ = make(files | {f"{text.format(s)}/01.txt": f"I am {s}" for s in ("s1", "s2")})
    assert list(said.values()) == ["I am s1", "I am s2", None]


def test_a_transcript_that_could_be_anyones_is_named(make):
    said, warnings = make({"s1/01.wav": "", "s2/01.wav": "", "txt/01.txt": "one"})
    assert set(said.values()) == {None} and "2 recordings have its name" in warnings


@pytest.mark.parametrize("again", ["A", "a.wav", "./a", "a"])
def test_two_lines_for_one_recording_are_both_named(make, again):
    said, warnings = make({"a.wav": "", "transcripts.txt": f"a one\n\n{again} two\n"})
    assert said == {"a": None} and "line 3" in warnings and "line 1" in warnings


def test_one_line_for_two_recordings_names_both(make):
    files = {f"s{n}/001.wav": "" for n in (1, 2, 3)} | {"transcripts.txt": "001 one\ns3/001 two\n"}
    said, warnings = make(files)
    assert list(said.values()) == ["one", "one", "two"]
    assert "s1/001.wav and s2/001.wav" in warnings


@pytest.mark.parametrize(
    ("lines", "warned"),
    [
        ("a|go 2 left|go two left\nb|stop it now|stop it now", True),
        ("a.wav,48044,go two left\nb.wav,32044,stop it now", True),
        ("a\t1.5\tgo two left\nb\t2\tstop it now", True),
        ("a|ann|go two left\nb|bob|stop it now", True),
        ("a\tgo\ttwo\tleft\nb\tstop\tit\tnow", False),
    ],
)
def test_columns_that_are_not_speech(make, lines, warned):
    said, warnings = make({"a.wav": "", "b.wav": "", "transcripts.txt": lines})
    assert said == {"a": "go two left", "b": "stop it now"}
    assert ("not taken for speech" in warnings) == warned


def test_commas_within_sentences_make_no_columns(make):
    said, warnings = make({"a.wav": "", "b.wav": "", "transcripts.txt": "a,yes, 12\nb,no, 4\n"})
    assert (said, warnings) == ({"a": "yes, 12", "b": "no, 4"}, "")
