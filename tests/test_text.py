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
    assert decode_text(TEXT.replace("\n", newline).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a\nпривет мир".encode("cp1251"), "line 2: .*save it as UTF-8"),
        ("a\nこんにちは".encode("shift_jis"), "save it as UTF-8"),
        ("é ü\n".encode() + b"caf\xe9", "line 2: .*not valid UTF-8"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_what_cannot_be_decoded_safely_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data)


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
