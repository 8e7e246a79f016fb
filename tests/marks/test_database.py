import pytest

from xtrace.errors import InputError
from xtrace.marks.database import open_database, open_recording
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

MLF = '#!MLF!#\n"*/a.lab"\n0 1000000 g go\n1000000 2000000 ow\n2000000 3000000 sil\n.\n'


@pytest.fixture
def make(tmp_path):
    """A database of the given files. Listing never opens the audio, so that may be empty."""

    def make(*audio, **texts):
        for name, text in (dict.fromkeys(audio, "") | texts).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        return open_database(tmp_path)

    return make


def transcripts(database):
    return {recording.id: recording.transcript for recording in database.recordings}


@pytest.mark.parametrize(
    "listed",
    [
        "a go on\nmy take stop\n",
        "My recordings\n\nA.wav\tgo  on\n  s/my take\tstop  \n",
        'id,text\na,"go on"\n"my take",stop\n,\n',
        "a; go on;\nmy take|stop",
    ],
)
def test_a_list_of_transcripts_as_people_write_it(make, listed):
    database = make("a.wav", "s/my take.flac", "z.wav", ".a.wav", **{"transcripts.txt": listed})
    assert transcripts(database) == {"a": "go on", "my take": "stop", "z": None}


def test_stray_and_disputed_ids_are_named(make):
    database = make("a.wav", "b.wav", **{"transcripts.txt": "a go\na stop\nb\nghost boo"})
    assert transcripts(database) == {"a": None, "b": ""}
    assert [warning.line for warning in database.warnings] == [2, 4]


def test_transcripts_and_marks_beside_the_audio_or_in_a_sister_folder(make, tmp_path):
    texts = {
        "a.lab": "Go\non.",
        "txt/b.txt": "4 7 2",
        "c.txt": "0.0\t0.5\tstop\n",
        "words.txt": "go",
    }
    database = make("a.wav", "wav/b.wav", "c.wav", **texts)
    assert transcripts(database) == {"a": "Go on.", "b": "4 7 2", "c": "stop"}
    assert database.lexicon_path == tmp_path / "words.txt"
    assert [r.marks_path().name for r in database.recordings[:2]] == ["a.TextGrid", "c.txt"]


def test_timit_s_layout(make):
    texts = {}
    for speaker in ("DR1/F0", "DR1/M0"):
        texts[f"{speaker}/SA1.PHN"] = "0 1600 sh\n1600 3200 iy\n"
        texts[f"{speaker}/SA1.WRD"] = "0 3200 she\n"
        texts[f"{speaker}/SA1.TXT"] = "0 3200 She.\n"
    database = make("DR1/F0/SA1.WAV", "DR1/M0/SA1.WAV", **texts)
    assert transcripts(database) == {"DR1/F0/SA1": "she", "DR1/M0/SA1": "she"}
    marks = database.recordings[0].marks()
    assert [(tier.name, len(tier.marks)) for tier in marks.tiers] == [("words", 1), ("phones", 2)]


def test_a_folder_s_mlf_gives_phones_and_words(make, tmp_path):
    database = make("s/a.wav", "s/b.wav", **{"phones.mlf": MLF + '"*/b.lab"\nno\nway\n.\n'})
    a, b = database.recordings
    assert a.marks().tier("words").marks == (Mark(0, 0.2, "go"),)
    assert [mark.text for mark in a.marks().tier("phones").marks] == ["g", "ow", "sil"]
    assert (a.transcript, b.transcript, b.marks()) == ("go", "no way", None)
    assert open_recording(tmp_path / "s/a.wav").marks() == a.marks()


def test_the_state_follows_what_is_saved(make):
    database = make("a.wav")
    (recording,) = database.recordings
    states = [recording.state()]
    for mark in (Mark(0, 1, ""), Mark(0, 1, "go", 0.5), Mark(0, 1, "go")):
        write_marks(recording.marks_path(), Marks.spanning([Tier("words", (mark,))]))
        states.append(recording.state())
    assert states == ["unmarked", "unmarked", "proposed", "confirmed"]


def test_a_damaged_file_troubles_only_its_own_recording(make):
    database = make("a.wav", "b.wav", **{"a.TextGrid": '"ooTextFile"', "b.txt": "go"})
    assert transcripts(database) == {"a": None, "b": "go"}
    assert "a.TextGrid" in str(database.recordings[0].problem)
    with pytest.raises(InputError, match="cut off"):
        database.recordings[0].marks()


def test_impossible_names_get_a_message(tmp_path):
    marks = Marks.spanning([Tier("words", (Mark(0, 1, "go"),))])
    with pytest.raises(InputError, match="no such folder"):
        open_database(tmp_path / ("a" * 300))
    with pytest.raises(InputError, match="cannot be saved"):
        write_marks(tmp_path / ("a" * 300 + ".TextGrid"), marks)
    write_marks(longest := tmp_path / ("a" * 246 + ".TextGrid"), marks)  # no room for a suffix
    assert read_marks(longest) == marks


def test_the_longest_name_is_listed_though_no_marks_fit_beside_it(make):
    name = "é" * 125
    (recording,) = make(f"{name}.flac", **{"transcripts.txt": f"{name} go"}).recordings
    assert (recording.transcript, recording.marks()) == ("go", None)
    assert recording.state() == "unmarked"


def test_a_long_textgrid_needs_no_room_for_proposals(make, tmp_path):
    name = "m" * 244
    write_marks(tmp_path / f"{name}.TextGrid", Marks.spanning([Tier("w", (Mark(0, 1, "go"),))]))
    (recording,) = make(f"{name}.flac").recordings
    assert recording.state() == "confirmed"
