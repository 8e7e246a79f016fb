"""Lexicon files, look-up and guessing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rule_learning import learn_rules

from xtrace.errors import InputError
from xtrace.lexicon.dictionary import dictionary_words, look_up
from xtrace.lexicon.files import (
    format_lexicon,
    lexicon_from_words,
    load_lexicon,
    parse_lexicon,
    save_lexicon,
    shipped_lexicons,
)
from xtrace.lexicon.guessing import guess
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.pronouncing import pronounce


def ways(entry):
    return [" ".join(phonemes) for phonemes in entry.pronunciations]


@pytest.mark.parametrize("name", shipped_lexicons())
def test_shipped_lexicons_need_no_guess_and_have_no_homophones(name, tmp_path):
    lexicon = load_lexicon(name)
    assert lexicon.warnings == ()
    sounds = [way for entry in lexicon.entries for way in entry.pronunciations]
    assert (len(sounds) == len(set(sounds))) == (name != "english")  # its counts choose
    save_lexicon(tmp_path / f"{name}.txt", lexicon)
    assert load_lexicon(tmp_path / f"{name}.txt") == lexicon


def test_the_army_vocabulary_is_the_default():
    entries = {entry.word: ways(entry) for entry in load_lexicon().entries}
    assert entries["JAAT"] == ["jh ey ey ey t iy"]
    assert all(way.startswith("ey ") for way in entries["A&L"])
    assert "k eh b eh k" in entries["quebec"]
    assert "l iy m ah" in entries["lima"]


@pytest.mark.parametrize(
    ("line", "word", "wanted"),
    [
        ("Zero", "Zero", ["z ih r ow", "z iy r ow"]),
        ("a", "a", ["ah", "ey"]),
        ("S2\ts two", "S2", ["eh s t uw"]),
        ("S2", "S2", ["eh s t uw"]),
        ("TOC t o c", "TOC", ["t iy ow s iy"]),
        ("RPG\tr p g", "RPG", ["aa r p iy jh iy"]),
        ("give_me", "give_me", ["g ih v m iy"]),
        ('"give me"', "give_me", ["g ih v m iy"]),
        ("wug w ah g  # made up", "wug", ["w ah g"]),
        ("WUG(2)  W AH1 G", "WUG", ["w ah g"]),
        ('"wug","w ax g",,', "wug", ["w ah g"]),
        ("wug;w ah g;w uh g", "wug", ["w ah g", "w uh g"]),
        ("wug = wood", "wug", ["w uh d"]),
        ("mm\t/m/", "mm", ["m"]),
        ("1. café", "café", ["k ah f ey", "k ae f ey"]),
        ("don’t", "don’t", ["d ow n t", "d ow n"]),
        ("12", "12", ["t w eh l v", "w ah n t uw"]),
        ("word,phonemes\n\n,,\ngo,\ngo", "go", ["g ow"]),
        ("wug\nwug\tw uw g", "wug", ["w uw g"]),
    ],
)
def test_ways_to_write_an_entry(line, word, wanted):
    lexicon = parse_lexicon(line, "test")
    assert [(entry.word, ways(entry)) for entry in lexicon.entries] == [(word, wanted)]
    assert lexicon.warnings == ()


def test_two_words_with_a_space_are_a_phrase():
    lexicon = parse_lexicon("go\ngive me", "test")
    assert ways(lexicon.entries[1]) == ["g ih v m iy"]
    assert lexicon.warnings[0].startswith('line 2: read as the phrase "give_me"')


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_guess_names_its_line_and_its_advice_works(tmp_path, encoding):
    (tmp_path / "my.txt").write_bytes("go\r\n\r\nblick\r\nsnorf\r\n".encode(encoding))
    lexicon = load_lexicon(tmp_path / "my.txt")
    assert (lexicon.entries[-1].guessed, ways(lexicon.entries[-1])) == (True, ["s n ao r f"])
    assert "my.txt, line 4" in lexicon.warnings[-1]
    mended = parse_lexicon(lexicon.warnings[-1].split('"')[-2], "test")
    assert (ways(mended.entries[0]), mended.warnings) == (["s n ao r f"], ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("go\nwug\tw ah gx", 'line 2: "gx" is not a phoneme'),
        ("# nothing\n", "no words"),
        ("yes, no, stop", "line 1: .* several words"),
        ("the\t5123", "not the number"),
        ("да", "give its phonemes"),
        ("x" * 5000, "longer than"),
        ('<?xml version="1.0"?>', "well-formed XML"),
        ("{\\rtf1 go}", "plain text"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_lexicons_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_lexicon(text, "test")


def test_an_unknown_name_lists_the_shipped_ones():
    with pytest.raises(InputError, match="army, digits, english, everyday"):
        load_lexicon("navy")


def test_another_inventory():
    phonemes = ("sil", "a", "A", "d", "n")
    assert ways(parse_lexicon("да\td A a", "test", phonemes).entries[0]) == ["d A a"]
    with pytest.raises(InputError, match="lacks phonemes"):
        parse_lexicon("seven", "test", phonemes)


def test_words_come_once_and_warnings_are_capped():
    assert lexicon_from_words(["go", "stop", "go"]).words == ("go", "stop")
    assert len(lexicon_from_words(f"zorp{'o' * n}x" for n in range(40)).warnings) == 21


def test_a_guess_keeps_a_vowel_and_an_acronym_may_be_spelled():
    assert ways(pronounce("wug")) in (["w ah g"], ["w uw g"], ["w uh g"])
    assert ways(pronounce("xkcd")) == ["eh k s k ey s iy d iy"]


def test_rules_are_learned_from_examples():
    words = [word for word in dictionary_words()[::60] if word.isalpha() and word != "ship"]
    rules = learn_rules([(word, look_up(word)[0]) for word in words])
    assert guess("ship", rules) == ("sh", "ih", "p")


@given(st.text("abcqxzAE19 \t\n,;\"'_-/#.&é()", max_size=30) | st.text(max_size=10))
def test_any_text_is_refused_or_gives_a_lexicon_that_saves(text):
    try:
        lexicon = parse_lexicon(text, "test")
    except InputError:
        return
    for entry in lexicon.entries:
        assert entry.pronunciations
        assert all(way and set(way) <= set(PHONEMES) for way in entry.pronunciations)
    again = parse_lexicon(format_lexicon(lexicon), "test")
    assert [(e.word, ways(e)) for e in again.entries] == [
        (e.word, ways(e)) for e in lexicon.entries
    ]
