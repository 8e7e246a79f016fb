"""Which databases can be trained on, and with which labels."""

import shutil
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from xtrace.audio.files import read_audio
from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.lexicon.files import format_lexicon, load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.labels_1992 import LABELS
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.paths import RESOURCES
from xtrace.training.inventories import choose_phonemes, lexicon_phonemes, read_phonemes
from xtrace.training.labels import as_phonemes

torch = pytest.importorskip("torch", reason="training needs the train extra")

from xtrace.training import adapter  # noqa: E402
from xtrace.training.corpora import gather, open_databases  # noqa: E402
from xtrace.training.utterances import hold_out  # noqa: E402

EXAMPLES = RESOURCES / "examples"
TIMIT_61 = (
    "h# b d g p t k dx q bcl dcl gcl pcl tcl kcl jh ch s sh z zh f th v dh m n ng em en eng nx l r "
    "w y hh hv el iy ih eh ey ae aa aw ay ah ao oy ow uh uw ux er ax ix axr ax-h pau epi"
).split()
FOREIGN = {name: chr(ord("а") + at) for at, name in enumerate(PHONEMES[1:])}


def in_turn(labels):
    return [Mark(at / 20, (at + 1) / 20, label) for at, label in enumerate(labels)]


def material_of(folder, phonemes=PHONEMES, **options):
    return gather([folder], phonemes, lambda _: None, **options)


@pytest.fixture(scope="module")
def grids(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grids")
    assert main(["align", str(EXAMPLES), "--out", str(folder)]) == 0
    return folder


@pytest.mark.parametrize(
    ("marked", "phonemes", "expected"),
    [
        ("h# bcl b ax tcl ch epi dcl jh ix kcl s", PHONEMES, "sil b ah ch sil jh ih k s"),
        ("q ae dx el pau hv ux nx axr q h#", PHONEMES, "ae d ah l sil hh uw n er t sil"),
        ("SIL AH0 t-iy+n N_E ax-h <unk>", PHONEMES, "sil ah iy n ah spn"),
        ("dh ax f ao r b aa dx el sh", LABELS, "th ax f or b aa dx el ch"),
        ("E e sp", ("sil", "e", "E"), "E e sil"),
    ],
)
def test_labels_become_phonemes(marked, phonemes, expected):
    mapped = as_phonemes(in_turn(marked.split()), [], phonemes)
    assert [mark.text for mark in mapped] == expected.split()
    assert all(a.end == pytest.approx(b.start) for a, b in pairwise(mapped))


def test_timits_layout_with_all_its_61_labels(tmp_path):
    assert len(set(TIMIT_61)) == 61
    sound = np.resize(read_audio(EXAMPLES / "call-sign.flac"), 61 * 800)
    for speaker in "TRAIN/DR1/FCJF0", "TRAIN/DR2/MARC0":
        (folder := tmp_path / speaker).mkdir(parents=True)
        soundfile.write(folder / "SA1.WAV", sound, 16000, format="NIST")
        rows = (f"{800 * at} {800 * at + 800} {label}\n" for at, label in enumerate(TIMIT_61))
        (folder / "SA1.PHN").write_text("".join(rows))
        (folder / "SA1.WRD").write_text("800 24000 she\n24000 47200 had\n")
        (folder / "SA1.TXT").write_text("0 48800 She had.\n")
    recordings = open_database(tmp_path).recordings
    assert choose_phonemes(None, recordings, None) == PHONEMES
    own = choose_phonemes("marks", recordings, None)
    assert set(own) == {*TIMIT_61, "sil"} - {"h#", "pau", "epi"}
    for phonemes in PHONEMES, own:
        material = material_of(tmp_path, phonemes)
        assert (material.problems, material.aligned) == ([], 0)
        assert [take.session.name for take in material.utterances] == ["FCJF0", "MARC0"]
        assert set(material.utterances[0].phonemes) == set(range(len(phonemes)))


def test_transcripts_are_aligned_on_the_way_or_marks_read_from_elsewhere(grids):
    on_the_way = material_of(EXAMPLES)
    elsewhere = material_of(*open_databases([EXAMPLES], grids))
    assert (on_the_way.aligned, elsewhere.aligned) == (6, 0)
    for one, other in zip(on_the_way.utterances, elsewhere.utterances, strict=True):
        assert np.array_equal(one.edges, other.edges)
    with pytest.raises(InputError, match="add --marks"):
        open_databases([grids])


def test_one_long_recording_is_cut_so_that_some_can_be_held_out(grids, tmp_path):
    sound, marks = read_audio(EXAMPLES / "call-sign.flac"), read_marks(grids / "call-sign.TextGrid")
    soundfile.write(tmp_path / "long.wav", np.tile(sound, 25), 16000)
    starts = np.arange(25) * len(sound) / 16000
    tiers = [
        Tier(
            tier.name,
            tuple(Mark(m.start + at, m.end + at, m.text) for at in starts for m in tier.labelled),
        )
        for tier in marks.tiers
    ]
    write_marks(tmp_path / "long.TextGrid", Marks.spanning(tiers))
    takes = material_of(tmp_path).utterances
    assert " ".join(take.transcript for take in takes).split() == [m.text for m in tiers[0].marks]
    (kept,), held = hold_out([takes], 0.1)
    assert held and not {*map(id, kept)} & {*map(id, held)} and len(kept) + len(held) == len(takes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("niño\tn i ɲ o\nocho /o tʃ o/\n", ("sil", "i", "n", "o", "tʃ", "ɲ")),
        ("seven S EH1 V AH0 N\n", None),
        ("alpha\nbravo\nS2\ts two\n", None),
        (format_lexicon(load_lexicon("army")), None),
    ],
    ids=["Spanish", "CMUdict", "words", "army"],
)
def test_a_lexicon_shows_whether_it_has_phonemes_of_its_own(text, expected, tmp_path):
    (tmp_path / "words.txt").write_text(text, "utf-16")
    assert lexicon_phonemes(tmp_path / "words.txt") == expected


def test_a_list_of_phonemes_keeps_its_order_and_case(tmp_path):
    (tmp_path / "list").write_text('# vowels\n"e", E;\r\n\r\n@ sil\n', "utf-8-sig")
    assert read_phonemes(tmp_path / "list") == ("sil", "e", "E", "@")


def test_another_language_is_marked_from_its_lexicon_alone(grids, tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "speech")
    lines = (
        f"{entry.word}\t{' '.join(FOREIGN[name] for name in entry.pronunciations[0])}\n"
        for entry in load_lexicon("army").entries
    )
    (folder / "words.txt").write_text("".join(lines), "utf-8")
    phonemes = choose_phonemes(None, open_database(folder).recordings, folder / "words.txt")
    found = material_of(folder, phonemes, lexicon=load_lexicon(folder / "words.txt", phonemes))
    assert found.aligned == 6
    for take, known in zip(found.utterances, material_of(EXAMPLES).utterances, strict=True):
        assert take.speech_samples == pytest.approx(known.speech_samples, rel=0.2)


def test_another_language_from_end_to_end(grids, tmp_path, capsys, monkeypatch):
    torch.set_num_threads(1)
    monkeypatch.setattr(adapter, "ROWS", 2)
    folder, model = shutil.copytree(EXAMPLES, tmp_path / "speech"), tmp_path / "other.model"
    for grid in grids.glob("*.TextGrid"):
        words, phones = read_marks(grid).tiers
        renamed = tuple(Mark(m.start, m.end, FOREIGN[m.text]) for m in phones.labelled)
        write_marks(folder / grid.name, Marks.spanning([words, Tier("phones", renamed)]))
    options = ["--adapt", "english", "--steps", "40", "--hold-out", "0"]
    assert main(["train", str(folder), "--out", str(model), *options]) == 0
    using = ["--model", str(model), "--lexicon", str(tmp_path / "other-words.txt")]
    capsys.readouterr()
    assert main(["recognize", str(EXAMPLES), *using]) == 0
    said = (EXAMPLES / "transcripts.txt").read_text().splitlines()
    assert len(set(capsys.readouterr().out.splitlines()) & set(said)) >= 3
    assert main(["align", str(EXAMPLES), "--out", str(tmp_path / "again"), *using]) == 0
    again = read_marks(tmp_path / "again" / "call-sign.TextGrid").tier("phones").labelled
    assert again and {mark.text for mark in again} <= set(FOREIGN.values())


def test_an_unreadable_transcript_is_named_when_the_marks_are_elsewhere(grids, tmp_path):
    for name in "call-sign", "other":
        shutil.copy(EXAMPLES / "call-sign.flac", tmp_path / f"{name}.flac")
    (tmp_path / "other.txt").write_bytes(bytes(range(32)) * 9)
    (problem,) = material_of(*open_databases([tmp_path], grids)).problems
    assert "other.txt" in str(problem)
