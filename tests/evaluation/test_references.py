"""What counts as said."""

import json
import shutil
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace.evaluation.references import Reference
from xtrace.evaluation.scoring import align_words
from xtrace.evaluation.spelling import Spelling
from xtrace.paths import RESOURCES


def errors(said, heard):
    return sum(pair.said != pair.heard for pair in align_words(tuple(said), tuple(heard)))


@pytest.mark.parametrize(
    ("written", "heard"),
    [
        ("j 4,723", "j four thousand seven hundred twenty three"),
        ("4723", "four seven two three"),
        ("June 11th, 1967", "june eleventh nineteen sixty seven"),
        ("Oct. 23, 1967", "october twenty third nineteen sixty seven"),
        ("on 1 May", "on the first of may"),
        ("6/11/1967", "june eleventh nineteen sixty seven"),
        ("$5.20 or 50%", "five dollars and twenty cents or fifty percent"),
        ("take { one / a } { uh / @ } seat", "take a seat"),
        ("well (laughs) [noise] b- both", "well both"),
        ("I sat 3 times", "i sat three times"),
    ],
)
def test_any_reading_counts_as_right(written, heard):
    assert " ".join(Reference(written, Spelling()).nearest(tuple(heard.split()))) == heard


def test_a_wrong_number_is_still_wrong():
    heard = ("nineteen", "sixty", "eight")
    assert errors(Reference("1967", Spelling()).nearest(heard), heard) == 1


WAY = st.lists(st.sampled_from("abc"), max_size=2)


@given(st.lists(st.lists(WAY, min_size=2, max_size=3), max_size=4), WAY, WAY)
def test_the_nearest_reading_has_the_fewest_errors_of_all(parts, first, last):
    written = " ".join("{ " + " / ".join(" ".join(w) or "@" for w in ways) + " }" for ways in parts)
    heard = (*first, "a", *last)
    least = min(errors([w for way in ways for w in way], heard) for ways in product(*parts))
    assert errors(Reference(written, Spelling()).nearest(heard), heard) == least


@pytest.fixture
def corpus(tmp_path):
    shutil.copy(RESOURCES / "examples" / "authenticate.flac", tmp_path / "a.flac")
    (tmp_path / "words.txt").write_text("authenticate\nbravo\nseven\nniner\n")
    return tmp_path


def test_empty_references_have_no_word_error(xtrace, corpus):
    (corpus / "transcripts.txt").write_text("a\n")
    assert "no word was said, and 4 were heard" in xtrace("evaluate", corpus)[1]
    assert json.loads(xtrace("evaluate", corpus, "--format", "json")[1])["word_error"] is None
    assert "all empty" in xtrace("tune", corpus, "--out", corpus / "best.toml")[2]


def test_a_sweep_does_not_resume_after_word_pairs_are_added(xtrace, corpus):
    (corpus / "transcripts.txt").write_text("a authenticate bravo seven niner\n")
    command = "sweep", corpus, "--grid", "feedback=0,0.1", "--out", corpus / "sweep.csv"
    assert xtrace(*command)[0] == xtrace(*command)[0] == 0
    with (corpus / "words.txt").open("a") as file:
        file.write("# word pairs: english\n")
    assert "another corpus, model, lexicon or parameters" in xtrace(*command)[2]
