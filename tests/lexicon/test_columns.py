"""Word lists from spreadsheets."""

import pytest

from xtrace.errors import InputError
from xtrace.lexicon.files import load_lexicon, parse_lexicon, shipped_lexicons


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("above", ["", "My stimuli\n\n", "sep=,\n"])
def test_headings_name_the_columns_in_any_order(separator, above):
    rows = [
        "Item|Word Frequency|WORD|Phonemes|Class",
        "1|2|beaker|b iy k ah|noun",
        "||||",
        "2||say again||",
    ]
    lexicon = parse_lexicon(above + "\n".join(rows).replace("|", separator))
    beaker, phrase = lexicon.entries
    assert (beaker.word, beaker.frequency) == ("beaker", 2)
    assert beaker.pronunciations == (("b", "iy", "k", "ah"),) and phrase.word == "say_again"
    (warning,) = lexicon.warnings
    assert warning.endswith('not used: "Item", "Class"')


def test_a_targets_competitors_are_words_too():
    lexicon = parse_lexicon("target\tcohort\trhyme\nbeaker\tbeetle\tspeaker\n")
    assert lexicon.words == ("beaker", "beetle", "speaker") and not lexicon.warnings


@pytest.mark.parametrize("first", ["word\tw er d", "word\tW ER1 D", "word\tfrequency=2", "word"])
def test_the_word_word_is_no_heading(first):
    assert parse_lexicon(f"{first}\nbird\n").words == ("word", "bird")


def test_a_bad_cell_is_named_by_its_line():
    with pytest.raises(InputError, match=r"line 3: a frequency must be a number"):
        parse_lexicon("word;frequency\nbeaker;2,5\nbeetle;many\n")


def test_a_word_respelled_as_quite_another_is_warned_of():
    (warning,) = parse_lexicon("three\ttree\nright\tdirection\n").warnings
    assert warning.startswith('line 2: "right" is listened for as "direction"')
    assert not any(load_lexicon(name).warnings for name in shipped_lexicons())


def test_a_list_that_is_not_unicode_says_how_it_was_read(tmp_path):
    (path := tmp_path / "polish.txt").write_bytes("mąka\tm ao ng k aa\n".encode("cp1250"))
    lexicon = load_lexicon(path)
    assert lexicon.words == ("mąka",) and 'Windows-1250): if "mąka"' in lexicon.warnings[0]
