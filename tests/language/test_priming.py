"""The language model and the topic act through the nodes. No test fetches anything."""

import hashlib
import json
import runpy
import warnings
from pathlib import Path

import huggingface_hub
import numpy as np
import pytest

import xtrace as api
from xtrace.errors import InputError
from xtrace.experiments.made_up import make_estimates
from xtrace.language import models, transformer
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.topics import primed
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.runs.explain import explain_word
from xtrace.runs.files import open_run

WORDS = lexicon_from_words(
    "farmer milked the she wore her winter goat coat red blue one two six".split()
)
AUDIO = RESOURCES / "examples" / "six-sixteen-sixty.flac"
fetched = pytest.mark.skipif(not models.is_here(models.RECOMMENDED), reason="it is not fetched")


def heard(text, lexicon, block=10_000, **values):
    estimates = make_estimates(text, PHONEMES, lexicon=lexicon).estimates
    network, won, shown = Network(PHONEMES, lexicon, Parameters(**values)), [], []
    for at in range(0, len(estimates), block):
        activity = network.advance(estimates[at : at + block], at + block >= len(estimates), True)
        won += [network.words[word] for word in activity.winners["word"]]
        shown.append(activity.nodes)
    return won, np.concatenate(shown)


@pytest.mark.parametrize(("before", "word"), [("farmer milked", "goat"), ("winter milked", "coat")])
def test_an_earlier_word_decides_an_ambiguous_one(made_up_model, before, word):
    lexicon = primed(WORDS, made_up_model(farmer="goat", winter="coat"), "", PHONEMES)
    won, nodes = heard(f"{before} the g|k ow t", lexicon)
    assert won[-1] == word and word in {lexicon.words[n] for n in nodes["word"][nodes["primed"]]}
    assert (heard(f"{before} the g|k ow t", lexicon, block=3)[1] == nodes).all()
    assert not heard(f"{before} the g|k ow t", lexicon, language_weight=0)[1]["primed"].any()
    [other] = {"goat", "coat"} - {word}
    assert heard(f"{before} the {other}", lexicon)[0][-1] == other


def test_a_topic_adds_its_words_and_makes_them_likelier():
    for word in "goat", "coat":
        lexicon = primed(
            WORDS, "", f"A {word.title()}’s life: the {word}, by Zorblat. 汉字", PHONEMES
        )
        assert heard("the g|k ow t", lexicon)[0] == ["the", word]
    assert "zorblat" in lexicon.priming.added and "the" not in lexicon.priming.added
    assert primed(lexicon, "", "", PHONEMES) == WORDS


def test_a_run_replays_without_its_model_and_a_rerun_says_so(made_up_model, xtrace, tmp_path):
    name, path = made_up_model(six="sixteen"), tmp_path / "a.xtrace"
    words = ["six", "sixteen", "sixty"]
    with warnings.catch_warnings(action="ignore"), pytest.MonkeyPatch.context() as patch:
        patch.setattr("xtrace.api.arguments.open_language_model", str)
        api.listen(AUDIO, lexicon=words, language_model=name, topic="sixty cats").save(path)
    run = open_run(path)
    start, end = (round(50 * time) for time in (run.winners[1].start, run.winners[1].end))
    reason = explain_word(run, "sixteen", start, end).reason
    assert "The language model changed it by +" in reason and "“six” it expected: sixteen" in reason
    del models._opened[name]
    assert run.node_history(0, run.cycles)[1]["primed"].any()
    assert xtrace("replay", path)[1:] == ("six-sixteen-sixty six sixteen sixty\n", "")
    assert "is not on this computer" in xtrace("replay", path, "--set", "feedback=0")[2]
    assert "is not on this computer" in explain_word(run, "sixteen", start, end).reason


def test_a_sweep_knows_its_topic(xtrace, tmp_path):
    command = (
        "sweep",
        AUDIO,
        "--lexicon",
        "army",
        "--grid",
        "feedback=0",
        "--out",
        tmp_path / "a.csv",
    )
    assert xtrace(*command)[0] == 0
    assert "another corpus, model" in xtrace(*command, "--topic", "six")[2]


def test_a_damaged_download_is_fetched_again_and_never_used(monkeypatch, tmp_path):
    file, arrivals, asked = tmp_path / "weights", [b"cut", b"whole"], []

    def download(*_, force_download, tqdm_class, **__):
        asked.append(force_download)
        tqdm_class(total=5).update(5)
        file.write_bytes(arrivals.pop(0))

    monkeypatch.setattr(models, "_SHA256", {"weights": hashlib.sha256(b"whole").hexdigest()})
    monkeypatch.setattr(models, "_opened", {})
    monkeypatch.setattr(models, "_copy", lambda _: file if file.exists() else None)
    monkeypatch.setattr(
        transformer, "Transformer", lambda folder: (folder / "weights").read_bytes()
    )
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    with pytest.raises(InputError, match="arrived damaged"):
        models.open_language_model("auto")
    assert models.find_language_model("distilgpt2") is None and not models.is_here("distilgpt2")
    with pytest.raises(ZeroDivisionError):
        models.open_language_model("auto", lambda _: 1 / 0)
    assert models.find_language_model(models.open_language_model("auto")) == b"whole"
    assert asked == [False, True, True]


def test_a_folder_that_is_no_such_model_is_named(xtrace, tmp_path):
    assert "nor a folder" in xtrace("recognize", AUDIO, "--language-model", tmp_path)[2]
    (tmp_path / "model.safetensors").write_text("x")
    assert "tokenizer.json" in xtrace("recognize", AUDIO, "--language-model", tmp_path)[2]


def test_the_shipped_graph_is_the_tools():
    built = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "build_graphs.py"))
    assert built["build_language_model"]() == transformer.GRAPH.read_bytes()


@fetched
def test_the_real_model_expects_what_a_reader_would(xtrace):
    lexicon = primed(load_lexicon("english"), "distilgpt2", "", PHONEMES)
    model = Network(PHONEMES, lexicon, Parameters()).expectations
    assert model.likeliest_after(tuple("there have been a number".split()), 1) == ["of"]
    rows = api.run_experiment("sentence").rows("won")
    won = {(r["group"], r["node"]) for r in rows if r["value"] and r["condition"] == "primed"}
    assert won == {("farm", "goat"), ("clothes", "coat")}
    out = xtrace("recognize", AUDIO, "--language-model", "auto", "--format", "json")[1]
    assert [each["word"] for each in json.loads(out)["words"]] == ["six", "sixteen", "sixty"]
