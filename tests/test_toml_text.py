import pytest

from xtrace.errors import InputError
from xtrace.experiments.files import parse_experiment
from xtrace.network.parameter_files import load_parameters
from xtrace.toml_text import read_toml

DEEP = ".".join(["a"] * 20_000)


@pytest.mark.parametrize(
    "line", [f"{DEEP} = 1", f"[{DEEP}]", f"x = {{ {DEEP} = 1 }}", DEEP.replace("a", "''") + "=1"]
)
def test_a_key_of_very_many_parts_is_refused_before_it_is_parsed(line, tmp_path):
    (path := tmp_path / "deep.toml").write_text(f"# title\n{line}\n")
    for read in load_parameters, lambda path: parse_experiment(path.read_text(), path):
        with pytest.raises(InputError, match=r"line 2: .* at most 32 dotted parts"):
            read(path)


def test_a_comma_is_a_decimal_sign_unless_it_could_part_thousands():
    assert read_toml("a.b.c = 0,25")[1] == {"a": {"b": {"c": 0.25}}}
    assert read_toml("a = 1,250", thousands=False)[1] == {"a": 1.25}
    with pytest.raises(InputError, match="two ways"):
        read_toml("a = 1,250")
