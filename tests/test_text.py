import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace.errors import InputError
from xtrace.text import decode_text, from_spreadsheet_text, read_text, spreadsheet_text

TEXT = "take1 café, Muñoz’s Straße\ntake2 Él\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-be cp1252 mac_roman".split(),
)
def test_every_encoding_and_line_end_reads_the_same(encoding, newline):
    assert decode_text(TEXT.replace("\n", newline).encode(encoding))[0] == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("é ü\n".encode() + b"caf\xe9", "line 2: .*not valid UTF-8"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_what_cannot_be_decoded_safely_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data)


@pytest.mark.parametrize(
    ("words", "encoding", "named"),
    [
        ("mąka żaba ślimak łódź", "cp1250", "Windows-1250"),
        ("mąka", "cp1250", "Windows-1250"),
        ("привет мир собака", "cp1251", "Windows-1251"),
        ("こんにちは ありがとう 学校 先生 さくら 日本語 東京", "shift_jis", "Shift JIS"),
        ("café élève garçon forêt", "cp1252", "Windows-1252"),
    ],
)
def test_an_older_encoding_is_read_and_named_with_a_word(tmp_path, caplog, words, encoding, named):
    text = words.replace(" ", "\n") + "\n"
    (tmp_path / "list.txt").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "list.txt") == text
    assert named in caplog.text and f'"{words.split()[0]}"' in caplog.text


def test_missing_files_folders_and_large_files_are_refused(tmp_path):
    (tmp_path / "big").write_text("x" * 11)
    for name, cause in (("none", "no such file"), (".", "folder"), ("big", "too large")):
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, limit_bytes=10)


@given(st.text("=+-@' \ta1", max_size=5))
def test_a_cell_is_never_a_formula_and_gives_its_label_back(label):
    cell = spreadsheet_text(label)
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))
    assert from_spreadsheet_text(cell) == label
