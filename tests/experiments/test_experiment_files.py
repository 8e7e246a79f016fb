import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace import InputError, run_experiment
from xtrace.experiments.files import load_experiment
from xtrace.experiments.toml_edits import with_value
from xtrace.experiments.toml_places import line_of

SAMPLE = Path(__file__).with_name("experiment-v1.toml")
ITEM = '[[item]]\ninput = "cat"\n'
CLIP = '[[item]]\naudio = "gallery:kiss"\n'


def test_a_file_of_version_1_runs():
    rows = run_experiment(SAMPLE, jobs=1).rows()
    assert len(rows) == (2 * 2 + 1) * 2 * 2
    assert {row["feedback"] for row in rows} == {0, 0.1}
    assert {row["role"] for row in rows} == {"target", "sound", "kiss"}


def test_the_manual_s_file_runs(tmp_path):
    docs = Path(__file__).parents[2] / "docs"
    page = "".join(
        (docs / name).read_text("utf-8") for name in ("experiment-files.md", "classic.md")
    )
    ours, of_1986 = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    for text in ours, of_1986:
        (tmp_path / "manual.toml").write_text(text)
        assert run_experiment(tmp_path / "manual.toml", jobs=1).rows()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("version = 4\nnovel = 1\n" + ITEM, 1, "newer xtrace"),
        ("\n[[item]]\ninput = cat\n", 3, "straight quotes"),
        ('[[item]]\naudio = "C:\\Users\\a.wav"\n', 2, "with /"),
        ('[item]\ninput = "cat"\n', 1, "[[item]]"),
        (ITEM + "\n" + ITEM + 'wach = ["cat"]\n', 6, "did you mean watch"),
        (ITEM + 'watch = [\n  "cat",\n  "gryphon",\n]\n', 5, "'gryphon' is not in the lexicon"),
        (ITEM + 'watch = ["k"]\n', 3, "write /k/"),
        (ITEM + 'watch = { a = "/q/" }\n', 3, "not a phoneme"),
        (ITEM + "rate = nan\n", 3, "from 0.25 to 2.5"),
        (ITEM + "steps = 3\n", 2, "needs a blend"),
        (ITEM + 'at = "part 4"\nwatch = ["cat"]\n', 3, "the input has 3"),
        (ITEM + 'at = "soon"\n', 3, "no alignment"),
        (ITEM + '[[item]]\ninput = "k qq t"\n', 4, "'qq' is not a phoneme"),
        (ITEM + "[parameters]\nfeedback = 0\nword_decy = 1\n", 5, "did you mean word_decay"),
        (ITEM + "[sweep]\nfeedback = [0, 7]\n", 4, "from 0 to 1"),
        (ITEM + "[[condition]]\nsnr = 5\n", 4, "snr is for recordings"),
        (ITEM + "[[condition]]\nlexicon.prime.targt = 5\n", 4, "neither in the lexicon"),
        (ITEM + '[[measure]]\ntake = "peek"\n', 4, "did you mean peak"),
        ('lexicon = [\n"cat",\n"dog  d ao qq",\n]\n' + ITEM, 3, "not a phoneme"),
        ('\nlexicon = "mine.txt"\n' + ITEM, 2, "no such lexicon"),
        ("repeats = 50000\n" + ITEM + ITEM, 1, "the limit is 50,000"),
        ('[[item]]\naudio = "gone.wav"\n', 2, "no such file"),
        ("[lexicon.frequency]\ncat = 1,000\n" + ITEM, 2, "could be read two ways"),
        (ITEM + "noise = .3\n", 3, "0.3 and not .3"),
        (ITEM + 'noise = "0.3"\n', 3, "no quotes"),
        (ITEM + "[[measure]]\nfrequency = True\n", 4, "small letters"),
        (ITEM + 'input = "dog"\n', 3, "given twice"),
        (ITEM + "seed = 3\n", 3, "top of the file"),
        (ITEM + "[parameters]\nseed = 3\n", 4, "top of the file"),
        ("feedback = 0\n" + ITEM, 1, "under [parameters]"),
        (ITEM + "[[condition]]\nfeedback = 0\n", 4, "parameters.feedback"),
        (ITEM + "[sweep]\nnoise = [0, 0.1]\n", 4, "[[condition]]"),
        (ITEM + 'onset = "part 9"\n', 3, "no part 9"),
        (ITEM + '[[measure]]\nat = "part 9"\n', 4, "no part 9"),
        ('[[item]]\naudio = "sounds\\take.wav"\n', 2, "with /"),
        ('[[item]]\naudio = "gallery:kis"\n', 2, "did you mean kis"),
        (CLIP + "changes = [{ replace = [5, 6] }]\n", 3, "past the end"),
        (CLIP + "changes = [\n{ replace = [0, 1] },\n{ replace = [1, 0] }]\n", 5, "a later end"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, line, cause):
    (path := tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError) as caught:
        run_experiment(path, jobs=1)
    assert (caught.value.path, caught.value.line) == (path, line) and cause in caught.value.cause


def test_a_mistake_in_a_dict_names_its_item():
    with pytest.raises(InputError, match="item 2: rate must be"):
        run_experiment({"item": [{"input": "cat"}, {"input": "dog", "rate": "fast"}]})


def test_a_file_as_windows_saves_it_with_a_decimal_comma(tmp_path):
    text = 'title = "Café"\npreset = "classic"\n' + ITEM + "rate = 1,5\n"
    (path := tmp_path / "w.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    experiment = load_experiment(path)
    assert (experiment.title, experiment.items[0].delivery.rate) == ("Café", 1.5)
    assert experiment.parameters.floor == -0.3


def test_a_path_may_be_written_as_on_windows_or_from_home(tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    (path := tmp_path / "a.toml").write_text(
        "item = [{ audio = 'sounds\\a.wav' }, { audio = '~/sounds/a.wav' }]"
    )
    assert {item.audio for item in load_experiment(path).items} == {tmp_path / "sounds" / "a.wav"}


def _keys(value, key=()):
    yield key
    if isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _keys(inner, (*key, name))


@given(
    st.sampled_from(list(_keys(tomllib.loads(SAMPLE.read_text())))[1:]),
    st.none() | st.integers(0, 9) | st.text(max_size=8) | st.just({"a b": [1.5]}),
)
def test_any_value_can_be_changed_or_removed(key, value):
    wanted = holder = tomllib.loads(SAMPLE.read_text())
    for name in key[:-1]:
        holder = holder[name]
    if value is None:
        del holder[key[-1]]
    else:
        holder[key[-1]] = value
    assert tomllib.loads(with_value(SAMPLE.read_text(), key, value)) == wanted


@pytest.mark.parametrize(
    ("key", "value"),
    [
        (("seed",), 4),
        (("title",), "a # b"),
        (("parameters", "feedback"), 0.5),
        (("item", 0, "rate"), 2),
        (("item", 0, "watch"), ["cat"]),
        (("item", 1), {"input": "dog"}),
        (("measure", 0), {"of": "choice"}),
        (("item", 0, "input"), None),
    ],
)
def test_a_change_keeps_the_comments(key, value):
    text = "# one\nseed = 1 # two\n\n[[item]] # three\ninput = '''c]a\nt'''\n"
    text += "[item.watch]\na = 'b'\n# four\n"
    changed = with_value(text, key, value)
    assert changed != text and all(f"# {n}" in changed for n in ("one", "two", "three", "four"))
    assert line_of(text, ("item", 0, "watch", "a")) == 8


def test_in_a_very_long_file_an_error_names_the_item_in_place_of_the_line(tmp_path):
    (tmp_path / "a.toml").write_text("# padding\n" * 60_000 + ITEM + ITEM + "rate = 9\n")
    with pytest.raises(InputError, match=r"item 2: .*from 0\.25"):
        load_experiment(tmp_path / "a.toml")
