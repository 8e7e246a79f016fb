import csv
import io
from collections import defaultdict

import numpy as np
import pytest

from xtrace import run_experiment

WORDS = ["candle", "candy", "handle", "ship"]
UNHEEDED = {"parameters": {"frequency_evidence": 0}}


def values(item, measure=None, **more):
    """By role."""
    design = {"lexicon": WORDS, "item": [item], "measure": [measure or {}]} | more
    found = defaultdict(list)
    for row in run_experiment(design, jobs=1).rows():
        found[row["role"]].append(row["value"])
    return {role: np.array(each, float) for role, each in found.items()}


def test_curves_at_a_slice_are_what_simulate_prints(xtrace, tmp_path):
    (tmp_path / "words.txt").write_text("\n".join(WORDS))
    _, out, _ = xtrace("simulate", "k|g ae n d ah l", "--lexicon", tmp_path / "words.txt")
    printed = {
        (r["node"], r["slice"], int(r["cycle"])): r for r in csv.DictReader(io.StringIO(out))
    }
    watch = {"candy": "candy at slice 0", "k": "/k/ at slice 2"}
    found = values({"input": "k|g ae n d ah l", "watch": watch})
    for node, at in ("candy", "0"), ("k", "2"):
        wanted = [
            printed.get((node, at, cycle), {"activation": 0})["activation"] for cycle in range(60)
        ]
        assert found[node].max() > 0.3
        assert found[node][:60] == pytest.approx(np.array(wanted, float), abs=1e-4)


def test_alignments_tell_apart_a_word_that_is_said_twice():
    places = "part 1", "part 4", "0.3 s", "300 ms", "best", "strongest"
    found = values({"input": "ship ship", "watch": {at: f"ship at {at}" for at in places}})
    first, second = found["part 1"], found["part 4"]
    assert first[10] > 0.5 and second[10] == 0 and second[25] > 0.5
    assert np.array_equal(found["0.3 s"], second) and np.array_equal(found["300 ms"], second)
    assert np.array_equal(found["best"], max(first, second, key=np.max))
    assert (found["strongest"] >= np.maximum(first, second)).all()
    assert first[-1] > 0.7, "a frozen node keeps its last value"


def test_a_phoneme_s_best_and_strongest_nodes():
    watch = {at: f"/p/ at {at}" for at in ("best", "strongest", "slice 10", "slice 0")}
    found = values({"input": "ship", "watch": watch})
    assert found["best"].max() == found["strongest"].max() > 0.6 and not found["slice 0"].any()
    assert (found["strongest"] >= found["slice 10"]).all()


@pytest.mark.parametrize(
    ("among", "frequency"), [("watched", False), ("all", False), ("all", True)]
)
def test_choice_follows_luce_s_rule(among, frequency):
    lexicon = {"words": WORDS, "frequency": {"candy": 99, "ship": 9} if frequency else {}}
    active = values({"input": "candle", "watch": WORDS})
    weights = {"candy": 3, "ship": 2} if frequency else {}
    rivals = WORDS if among == "all" else WORDS[:2]
    strength = {word: weights.get(word, 1) * np.exp(5 * active[word]) for word in rivals}
    measure = {"of": "choice", "k": 5, "among": among, "frequency": frequency}
    found = values({"input": "candle", "watch": WORDS[:2]}, measure, lexicon=lexicon, **UNHEEDED)
    assert found["candy"] == pytest.approx(strength["candy"] / sum(strength.values()), rel=1e-4)


def test_single_numbers_come_from_the_curve_and_count_from_the_onset():
    item = {"input": "ship candle", "watch": ["candle", "handle"], "onset": "part 4"}
    curve = values(item, cycles=40)["candle"]
    assert len(curve) == 15 + 40
    for take, wanted in {
        "peak": curve.max(),
        "total": curve.sum(),
        "last": curve[-1],
        "won": 1,
    }.items():
        assert values(item, {"take": take}, cycles=40)["candle"] == pytest.approx([wanted])
    times = values(item, {"take": "recognition", "threshold": 0.7})
    assert times["candle"] == np.argmax(curve >= 0.7) - 15 > 0 and np.isnan(times["handle"])


def test_averages_are_over_items_after_their_repeats():
    items = [{"input": word, "noise": 0.3, "watch": {"target": word}} for word in WORDS]
    design = {"lexicon": WORDS, "item": items, "repeats": 2, "measure": [{"take": "total"}]}
    results = run_experiment(design, jobs=1)
    by_item = np.reshape([row["value"] for row in results.rows()], (4, 2))
    (row,) = results.rows(average=True)
    assert (by_item[:, 0] != by_item[:, 1]).all() and row["items"] == 4
    assert row["mean"] == pytest.approx(by_item.mean())
    assert row["error"] == pytest.approx(by_item.mean(axis=1).std(ddof=1) / 2)


def test_a_condition_can_leave_out_a_word_by_its_role():
    item = {"input": "candle", "watch": {"target": "candle", "rival": "candy"}}
    conditions = [{"name": "with"}, {"name": "without", "lexicon": {"without": ["rival"]}}]
    found = values(item, {"take": "total"}, condition=conditions)
    assert found["rival"][0] > 5 and found["rival"][1] == 0
    assert found["target"][1] > found["target"][0]


def test_an_item_that_names_nothing_watches_its_blend_or_its_strongest_words():
    assert list(values({"input": "k|g ae n d iy"})) == ["/k/", "/g/"]
    assert list(values({"input": "candle"}))[:2] == ["candle", "candy"]


def test_frequencies_that_do_nothing_are_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="frequency_evidence"):
        values({"input": "ship"}, lexicon={"words": WORDS, "frequency": {"ship": 9}}, **UNHEEDED)
    (tmp_path / "theirs.json").write_text('[{"phon": "Sip", "freq": 9}]')
    with pytest.warns(UserWarning, match="frequency_evidence"):
        values({"input": "Sip"}, lexicon=tmp_path / "theirs.json", **UNHEEDED)


def test_a_non_word_and_a_threshold_at_chance_are_pointed_out():
    with pytest.warns(UserWarning, match="lacks “walrus”"):
        values({"input": "walrus ship"})
    with pytest.warns(UserWarning, match="by chance"):
        values({"input": "candle", "watch": WORDS[:2]}, {"of": "choice", "take": "recognition"})


def test_the_strongest_words_are_the_same_in_all_of_an_item_s_trials():
    item, more = {"input": "sister", "noise": 0.6}, {"lexicon": "everyday", "repeats": 3}
    found = values(item, {"take": "peak"}, sweep={"feedback": [0, 0.2]}, **more)
    assert [len(each) for each in found.values()] == [3 * 2] * 5


def test_a_word_that_is_left_out_is_still_typed_as_the_lexicon_says_it():
    lexicon = {"words": ["wug  w ah g", "ship"], "without": ["wug"]}
    found = values({"input": "wug", "watch": ["wug", "/w/"]}, {"take": "peak"}, lexicon=lexicon)
    assert found["wug"] == 0 and found["/w/"] > 0.5
