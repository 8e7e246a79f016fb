import re
from dataclasses import replace
from pathlib import Path

import pytest

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry
from xtrace.lexicon.files import format_lexicon, load_lexicon, parse_lexicon
from xtrace.runs.chunks import pack_lexicon, unpack_lexicon

SAMPLES = Path(__file__).parent.parent / "samples"
XML = (SAMPLES / "jtrace.xml").read_text("utf-8")
ENTRIES = (
    Entry("sheep", (("sh", "iy", "p"),), frequency=23.5),
    Entry("sup", (("s", "uw", "p"),), frequency=16, prime=40),
    Entry("b^s", (("b", "ah", "s"),)),
    Entry("grotté", (("g", "r", "aa", "t"),)),
)


@pytest.mark.parametrize("name", ["jtrace.xml", "tracejs.json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_both_formats_give_the_same_entries(tmp_path, name, encoding):
    text = "\n  " + (SAMPLES / name).read_text("utf-8")
    (tmp_path / "words").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    lexicon = load_lexicon(tmp_path / "words")
    assert lexicon.entries == ENTRIES
    assert ['"grotté"' in note for note in lexicon.warnings] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r' xmlns=".*"', "", XML.partition("\n")[2]),
        re.sub(r"<(/?)(?=\w)", r"<\1t:", XML).replace("xmlns", "xmlns:t"),
        XML.replace("23.5", "23,5").replace("lexeme", "Lexeme"),
    ],
)
def test_xml_is_read_in_any_dress(text):
    assert parse_lexicon(text).entries == ENTRIES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (XML.replace("sup", "sum"), "line 9: 'm' in 'sum' is not one of the phonemes"),
        (XML.replace(">16<", ">-1<"), "line 9: a frequency must be a number"),
        (XML.replace(">16<", ">1,600<"), "line 9: the frequency 1,600 could be read two ways"),
        (XML.replace("<phonology>sup</phonology>", ""), "line 9: this word has no phonology"),
        ("\n" + XML.replace("</prime>", ""), "line 10: is not well-formed XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "cannot declare entities"),
        ("<a>" * 40, "nested at most"),
        ("<lexicon></lexicon>", "no `lexeme` elements"),
        ('[\n{"phon": "pa"},\n{"phon": "po"}]', "line 3: 'o' in 'po'"),
        ('[\n{"phon": "pa"},\n{"freq": 3}]', "line 3: this word has no phonology"),
        ('[\n{"phon": "pa", "freq": NaN}]', "line 2: a frequency must be"),
        ('[\n{"phon": "pa"}\n{"phon": "pi"}]', "line 3: is not valid JSON"),
        ("[" * 5000, "nested at most"),
        ("bus\nsheep\tprime=much", "line 2: a prime must be"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_lexicon(text)


@pytest.mark.parametrize(
    "line",
    [
        "soup\tfrequency=2.5\tprime=4",
        "soup Prime = 4, freq=2,5  # hot",
        "soup;s uw p;frequency=2,5;prime=4;",
        '"soup","frequency=2.5","prime=4"',
    ],
)
def test_a_line_of_text_takes_a_frequency_and_a_prime(line):
    assert parse_lexicon(line).entries == (
        replace(ENTRIES[1], word="soup", frequency=2.5, prime=4),
    )


def test_they_survive_a_lexicon_file_and_a_run():
    lexicon = parse_lexicon(XML)
    timed = replace(ENTRIES[1], word="soup", windows=(((0, 0.1), (0.06, 0.2), (0.1, 0.3)),))
    guessed = parse_lexicon("zorbleck\tprime=3").entries[0]
    lexicon = replace(lexicon, entries=(*lexicon.entries, timed, guessed))
    assert parse_lexicon(format_lexicon(lexicon)).entries == lexicon.entries
    assert unpack_lexicon(pack_lexicon(lexicon)).entries == lexicon.entries
