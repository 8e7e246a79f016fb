import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace.alignment.pronouncer import ANY_SOUND, TranscriptPronouncer
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.inventory import PHONEMES


def ways(text, lexicon=None):
    choices = TranscriptPronouncer(PHONEMES, lexicon).choices(text)
    return [[" ".join(unit.text for unit in way) for way in choice] for choice in choices]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ('"Hello," she SAID—twice... (really)!', "hello she said twice really"),
        ("Don’t x-ray it, Mr. O'Neil.", "don't x-ray it mr o'neil"),
        ("one,two - three", "one two three"),
        ("<s> the(2) [cough] end </s>", "the [cough] end"),
        ("B52 at 5% & 9 a.m.", "b fifty two at five percent and nine a.m."),
        ("'go' cafe\u0301", "go café"),
        ("İİ5B", "i\u0307i\u0307 five b"),
    ],
)
def test_capitals_and_punctuation(written, words):
    assert " ".join(choice[0] for choice in ways(written)) == words


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("25", ["twenty five", "two five"]),
        ("0", ["zero", "oh"]),
        ("105", ["one hundred five", "a hundred and five", "one oh five", "one zero five"]),
        ("1984.", ["nineteen eighty four", "one nine eight four"]),
        ("2024", ["twenty twenty four", "two thousand and twenty four"]),
        ("3,000,000", ["three million"]),
        ("21st", ["twenty first"]),
        ("1990s", ["nineteen nineties"]),
        ("-3.14", ["minus three point one four"]),
        ("$5.50", ["five dollars and fifty cents", "five fifty"]),
        ("10:05", ["ten oh five"]),
        ("0800", ["zero eight hundred"]),
        ("½", ["a half"]),
    ],
)
def test_a_numeral_has_its_usual_readings(written, spoken):
    (choice,) = ways(written)
    assert set(spoken) <= set(choice)


def test_the_lexicon_comes_before_the_dictionary():
    lexicon = Lexicon("radio", (Entry("Five", (("f", "ay", "f"),)),))
    unit = TranscriptPronouncer(PHONEMES, lexicon).choices("FIVE!")[0][0][0]
    assert (unit.text, unit.pronunciations) == ("Five", (("f", "ay", "f"),))


def test_unknown_words_are_guessed_and_other_scripts_are_any_sound():
    known, made_up, russian = (
        c[0][0] for c in TranscriptPronouncer(PHONEMES, None).choices("a blorvik мир")
    )
    assert (known.guessed, made_up.guessed, russian.guessed) == (False, True, True)
    assert made_up.pronunciations[0][:2] == ("b", "l")
    assert russian.pronunciations == ((ANY_SOUND,),)


@given(st.text("ab1209$.,:-'/ %İ½٣_<>", max_size=14) | st.text(max_size=10))
def test_any_text_gives_words_that_can_be_said(text):
    for choice in TranscriptPronouncer(PHONEMES, None).choices(text):
        assert choice and all(choice)
        assert all(all(unit.pronunciations) for way in choice for unit in way)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("ANN: go on\nDr. Lee: no\nSpeaker 2: why", "go on no why"),
        ("[00:00:01] go (0:02) on 00:00:03.5", "go on"),
        ("Ann Lee  0:00\ngo on\nBob 1:05\nno", "go on no"),
        ("0:01\ngo\n0:05 on", "go on"),
        ("He said: at 10:05", "he said at ten oh five"),
        ("So: we we::nt= =ho(h)me °now°", "so we went home now"),
        ("a (0.5) b (.) c (pause) ((maybe))", "a b c maybe"),
        ("the b- best d[ay]- -ing x-ray", "the b- best d[ay]- -ing x-ray"),
        ("we-- they", "we they"),
    ],
)
def test_what_transcribers_add_is_not_spoken(written, words):
    assert " ".join(choice[0] for choice in ways(written)) == words


@pytest.mark.parametrize(
    ("written", "phones"),
    [
        ("[laughs quietly]", {(ANY_SOUND,)}),
        ("((coughs))", {(ANY_SOUND,)}),
        ("(( ))", {(ANY_SOUND,)}),
        ("b- best", {("b",)}),
        ("st-", {("s", "t")}),
        ("d[ay]-", {("d",)}),
        ("sooo", {("s", "ow")}),
    ],
)
def test_remarks_fragments_and_lengthening(written, phones):
    ((unit,),) = TranscriptPronouncer(PHONEMES, None).choices(written)[0]
    assert set(unit.pronunciations) == phones


def test_words_in_square_brackets_may_be_a_remark_or_overlapping_speech():
    assert ways("[in fact]") == [["[in fact]", "in fact"]]
