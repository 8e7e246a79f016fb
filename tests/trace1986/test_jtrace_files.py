import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

from xtrace import run_experiment
from xtrace.errors import InputError
from xtrace.experiments.files import load_experiment, parse_experiment
from xtrace.experiments.from_jtrace import experiment_text_from_jtrace
from xtrace.lexicon.files import load_lexicon
from xtrace.trace1986.lexicons import load_lexicon_1986, spelling
from xtrace.trace1986.phonology import STANDARD_PHONOLOGY, load_phonology
from xtrace.trace1986.scripts import load_script

SAMPLES = Path(__file__).parents[1] / "samples"
SCRIPT = SAMPLES / "jtrace-script.jt"
TEXT = SCRIPT.read_text()
RENAMED = dict(zip("-bit", "-B1{", strict=True))


def phonology_xml(more=""):
    phonemes = (
        f"<phoneme><symbol>{new}</symbol><features>"
        f"{' '.join(map(str, STANDARD_PHONOLOGY.features_of(old).ravel()))}</features>{more}"
        "</phoneme>\n"
        for old, new in ({each: each for each in STANDARD_PHONOLOGY.symbols} | RENAMED).items()
    )
    return f"<phonology><phonemes>\n{''.join(phonemes)}</phonemes></phonology>"


@pytest.fixture
def written(tmp_path):
    def written(text, name="file.jt"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


def rows_of(out):
    return list(csv.DictReader(io.StringIO(out)))


def test_a_script_gives_its_inputs_and_parameters_and_names_what_is_not_done():
    script = load_script(SCRIPT)
    runs = [(each.input, each.parameters.alpha_WP, each.cycles) for each in script.simulations]
    assert runs == [(text, alpha, 50) for text in ("-1l^g-", "-1l^S-") for alpha in (0, 0.03)]
    assert script.simulations[1].parameters.changes() == {
        "rest.W": -0.1, "frequency.wt_s": 0.13, "fSlices": 48, "spread.7": 5, "continuum": "pb3",
    }  # fmt: skip
    assert script.notes == (f"{SCRIPT}, line 53: not done: save-graph-to-png",)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (">1.0<", ">1.5<", "spreadScale other than 1"),
        ("<name>user", "<name>lambda.w", "the parameter lambda.w"),
        ("add-silence-to-input-edges", "append-to-lexicon", "append-to-lexicon"),
        ("incrementing-value", "while-predicate-is-true", "while-predicate-is-true"),
        (">0.0<", ">0.1<", "alpha.PF does nothing"),
        ("lexicon>\n", "words>\n", "it has no lexicon"),
        ("<lexicon>", phonology_xml("<durationScalar>2</durationScalar>") + "<lexicon>", "scalars"),
    ],
    ids=range(7),
)
def test_whatever_is_not_done_is_named(xtrace, written, old, new, named):
    text = re.sub(rf"(?<!-){re.escape(old)}", new, TEXT)
    if "phoneme" in new:
        text = text.replace("bl^S", "Bl^S").replace("pb3", "pB3")
    status, out, err = xtrace("simulate", written(text), "--cycles", 0)
    assert status == 0 and out and named in err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">-0.1<", ">low<", "line 12: rest.W must be a number"),
        (">50<", ">0<", "line 25: cycles must be a whole number"),
        ("bl^S", "blUS", "line 9: 'U' in 'blUS' is not one of the phonemes"),
        ("</script>", "", "not well-formed"),
    ],
)
def test_a_fault_in_a_script_is_named_with_its_line(xtrace, written, old, new, message):
    status, out, err = xtrace("simulate", written(TEXT.replace(old, new)))
    assert (status, out) == (1, "") and message in err


def test_a_script_runs_as_an_experiment_and_as_simulate_alike(xtrace):
    with pytest.warns(UserWarning, match="save-graph-to-png"):
        rows = run_experiment(SCRIPT, jobs=1).rows()
    last = {(r["item"], r["condition"], r["node"]): r["value"] for r in rows if r["cycle"] == 50}
    with_feedback = "alpha.WP 0.03"
    assert last["-1l^g-", with_feedback, "p"] > max(last["-1l^S-", with_feedback, "p"], 0.6)
    assert last["-1l^g-", "alpha.WP 0.0", "p"] == pytest.approx(0.5)
    p, b = (
        float(row["activation"])
        for row in rows_of(xtrace("simulate", SCRIPT)[1])
        if (row["cycle"], row["slice"], row["input"], row["alpha.WP"])
        == ("50", "4", "'-1l^g-", "0.03")
        and row["node"] in ("p", "b")
    )
    assert last["-1l^g-", with_feedback, "p"] == pytest.approx(1 / (1 + np.exp(7 * (b - p))), 1e-12)


def test_its_text_for_the_window_says_the_same():
    text, _ = experiment_text_from_jtrace(SCRIPT)
    converted, direct = parse_experiment(text), load_experiment(SCRIPT)
    assert "# jtrace-script.jt, line 53: not done" in text
    for part in "items", "conditions", "measures", "parameters_1986":
        assert getattr(converted, part) == getattr(direct, part)


def test_a_loop_over_a_continuum_becomes_steps(written):
    loop = "<from>s</from><to>S</to><number-of-steps>5</number-of-steps>"
    path = written(
        "<jt><script><action><set-input><text>-br^?-</text></set-input></action><iterate>"
        f"<over-phoneme-continuum>{loop}</over-phoneme-continuum></iterate></script></jt>"
    )
    [item] = load_experiment(path).items
    assert (item.input, item.steps) == ("-br^s|S-", 5)


def test_a_simulation_s_stimuli_are_not_words():
    ours = load_lexicon(SCRIPT)
    assert ours.words == ("pl^g", "bl^S") and "only its lexicon" in ours.warnings[0]
    assert load_lexicon_1986(SCRIPT, STANDARD_PHONOLOGY).words == ("pl^g", "bl^S", "-")


def test_a_lexicon_of_ours_is_said_in_the_1986_phonemes(written):
    path = written("sheep frequency=5\npl^g\n/but/\nbus\n-\nmoon\n", "words.txt")
    lexicon = load_lexicon_1986(path, STANDARD_PHONOLOGY)
    assert sorted(map(spelling, lexicon.entries)) == ["-", "Sip", "b^s", "bud", "but", "pl^g"]
    assert lexicon.entries[0].frequency == 5
    assert "moon as bud" in lexicon.warnings[0] and "English: bus." in lexicon.warnings[1]


def test_a_phonology_with_other_symbols_gives_the_same_numbers(xtrace, written):
    def activations(*words, lexicon):
        path = written(json.dumps([{"phon": each} for each in lexicon]), "words.json")
        options = "--network", "1986", "--cycles", 25, "--lexicon", path
        status, out, err = xtrace("simulate", *options, *words)
        assert (status, err) == (0, "")
        return [row["activation"] for row in rows_of(out)]

    own = activations("--phonology", written(phonology_xml()), "--", "-B1{-", lexicon=["B1{", "-"])
    assert own == activations("--", "-bit-", lexicon=["bit", "-"])


def test_a_phonology_of_tracejs(written):
    listed = [{"label": "é", "features": [0.5] * 63, "durationScalar": [1] * 7}]
    phonology = load_phonology(written(json.dumps(listed)))
    assert (phonology.symbols, phonology.features.shape) == (("é",), (1, 7, 9))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">B<", ">BB<", "line 3: a symbol must be one character"),
        (">B<", ">p<", "line 3: the phoneme p is given twice"),
        ("<features>", "<features>0 ", "line 2: p has 64 feature values"),
        ("<features>0.0", "<features>nan", "line 2: the features of p must be numbers"),
    ],
)
def test_a_fault_in_a_phonology_is_named_with_its_line(written, old, new, message):
    with pytest.raises(InputError, match=message):
        load_phonology(written(phonology_xml().replace(old, new)))


def test_a_loop_as_jtrace_writes_it_and_its_old_x(tmp_path):
    words = "".join(f"<lexeme><phonology>{w}</phonology></lexeme>" for w in ("Sxt", "bar"))
    (path := tmp_path / "a.jt").write_text(
        f"<jt><script><action><set-parameters><parameters><lexicon>{words}</lexicon></parameters>"
        "</set-parameters></action><iterate><over-items-in-a-lexicon><target-parameter>modelInput"
        f"</target-parameter><arg>{words}</arg></over-items-in-a-lexicon><instructions><action>"
        "<add-silence-to-input-edges/></action></instructions></iterate></script></jt>"
    )
    script = load_script(path)
    assert [each.input for each in script.simulations] == ["-S^t-", "-bar-"]
    lexicon = script.lexicon(script.phonology())
    assert lexicon.words == ("S^t", "bar")
    assert "read as ^" in script.notes[0] and "read as ^" in lexicon.warnings[0]
