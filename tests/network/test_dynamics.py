from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace.lexicon.english import STRENGTH_STEP, word_pairs
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.joints import joints
from xtrace.network.network import Network
from xtrace.network.parameters import PRESETS, SPECS, Parameters
from xtrace.network.state import MOST_NODES, RING
from xtrace.recognizers.hmm import HmmCosts, Viterbi

WORDS = {
    "six": "s ih k s",
    "sixty": "s ih k s t iy",
    "sixteen": "s ih k s t iy n",
    "seven": "s eh v ah n",
    "tea": "t iy",
    "gift": "g ih f t",
    "kiss": "k ih s",
}
FREQUENCIES, PRIMES = {"six": 300, "kiss": 20}, {"sixteen": 50}
LEXICON = Lexicon("test", tuple(Entry(w, (tuple(p.split()),)) for w, p in WORDS.items()))
USED = Lexicon(
    "used",
    tuple(
        replace(e, frequency=FREQUENCIES.get(e.word, 0), prime=PRIMES.get(e.word, 0))
        for e in LEXICON.entries
    ),
)


NO_WINNERS = {"winner_threshold": 1, "word_cost": 3, "winner_dominance": 1}
"""The plain network has none. Few words match perfectly once they have paid their cost."""


def heard(estimates, lexicon=LEXICON, **parameters):
    network = Network(PHONEMES, lexicon, Parameters(**parameters))
    return [network.words[word] for word in network.advance(estimates, last=True).winners["word"]]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"feedback": 0.2, "word_inhibition": 0.5, "skip_cost": 1},
        {
            "floor": -0.3,
            "summed_inhibition": 0.8,
            "phoneme_inhibition": 0.02,
            "word_inhibition": 0.05,
        },
        {"frequency_rest": 0.06, "frequency_weight": 0.13},
    ],
)
def test_the_kernels_agree_with_plain_numpy(plain_trace, say, changes):
    estimates = say("sil s ih k s t iy g|k ih f t s eh v ah n sil k ih s sil")
    parameters = Parameters(**NO_WINNERS, **changes)
    plain = plain_trace(WORDS, parameters, 84, FREQUENCIES, PRIMES)
    assert_agreement(Network(PHONEMES, USED, parameters), plain, estimates)


def test_the_kernels_agree_with_plain_numpy_on_word_pairs(plain_trace, say):
    spelled = {"ice": "ay s", "i": "ay", "cream": "k r iy m", "scream": "s k r ey m"}
    counts = {"ice": 30, "i": 900, "cream": 20, "scream": 10}
    entries = (Entry(w, (tuple(p.split()),), frequency=counts[w]) for w, p in spelled.items())
    parameters = Parameters(**NO_WINNERS, cohort_beam=12, template_beam=12)
    network = Network(PHONEMES, Lexicon("", tuple(entries), pairs="english"), parameters)
    table = word_pairs()
    numbers = {word: table.words.index(word) for word in spelled} | {"": len(table.words)}
    pairs = {}
    for (first, before), (second, after) in product(numbers.items(), repeat=2):
        listed = slice(*table.following_from[before : before + 2])
        found = table.strength[listed][table.following[listed] == after] * STRENGTH_STEP
        pairs[first, second] = float(found[0] if len(found) else table.unlisted[before])
    plain = plain_trace(spelled, parameters, 56, counts, {}, pairs | {("", ""): 0})
    said = say("sil ay s k r iy|ey m sil ay s k r ey m")
    assert_agreement(network, plain, said, competing=4)  # the lexicon has only four words


def assert_agreement(network, plain, estimates, competing=7):
    most = 0
    for row in estimates:
        network.advance(row[None])
        plain.cycle(row)
        assert np.allclose(
            network.phoneme_layer.activation[: len(estimates)], plain.phonemes, atol=1e-4
        )
        ours = {
            (network.words[n["word"]], n["start"], n["end"]): n["activation"] for n in network.nodes
        }
        theirs = {(*key, n.connected.end): n.activation for key, n in plain.nodes.items()}
        for key in ours.keys() | theirs.keys():
            assert ours.get(key, 0) == pytest.approx(theirs.get(key, 0), abs=1e-4), (plain.now, key)
        most = max(most, sum(activation > 0.05 for activation in ours.values()))
    assert most >= competing


def test_feedback_changes_phonemes_and_words(say):
    def settled(**parameters):
        network = Network(PHONEMES, LEXICON, Parameters(**parameters))
        network.advance(say("g|k ih f t sil sil"))
        g, k = network.phoneme_layer.activation[:4, [PHONEMES.index(p) for p in "gk"]].mean(axis=0)
        kiss = Network(PHONEMES, LEXICON, Parameters(**parameters))
        unclear = say("k|g ih s sil sil")
        unclear[:, PHONEMES.index("k"), :2] -= 0.3
        kiss.advance(unclear)
        return g - k, kiss.nodes["activation"][kiss.nodes["word"] == kiss.words.index("kiss")].max()

    (lead, word), (no_lead, plain_word) = settled(), settled(feedback=0)
    assert lead > 1 / 255 and no_lead == pytest.approx(0, abs=1e-6)  # one step of the display
    assert settled(feedback=0.2)[0] > 0.01
    assert word > plain_word + 0.002


def test_inhibition_pushes_rivals_down(say):
    def rival(word_inhibition):
        network = Network(PHONEMES, LEXICON, Parameters(word_inhibition=word_inhibition))
        network.advance(say("s ih k s t iy sil"))
        return network.nodes["activation"][
            network.nodes["word"] == network.words.index("tea")
        ].sum()

    assert rival(0) > rival(0.5) > rival(Parameters().word_inhibition)


def test_an_announced_word_dims_its_rivals(say):
    def lead(**parameters):
        network = Network(PHONEMES, LEXICON, Parameters(word_inhibition=0.5, **parameters))
        network.advance(say("s ih k s t iy n" + " sil" * 11))
        sixty, sixteen = (
            network.nodes["activation"][network.nodes["word"] == network.words.index(word)].max()
            for word in ("sixty", "sixteen")
        )
        return sixteen - sixty

    assert lead() > lead(winner_dominance=1) + 0.1


def test_the_cohort_shows_before_a_word_ends(say):
    network = Network(PHONEMES, LEXICON, Parameters())
    network.advance(say("s ih k"))
    active = network.nodes[network.nodes["activation"] > 0.2]
    assert {"six", "sixty", "sixteen"} <= {network.words[word] for word in active["word"]}


@pytest.mark.parametrize("slices", [1, 2, 4, 9])
def test_templates_are_elastic(say, slices):
    said = "sil s ih k s t iy n s eh v ah n s ih k s t iy s ih k s sil"
    assert heard(say(said, slices)) == ["sixteen", "seven", "sixty", "six"]


def test_a_word_said_twice_is_heard_twice_by_both_recognizers(say):
    estimates = say("g ih f t g ih f t s ih k s s eh v ah n", 3)
    viterbi = Viterbi(PHONEMES, LEXICON, HmmCosts())
    records = np.concatenate(
        [viterbi.advance(estimates[:50], False), viterbi.advance(estimates[50:], True)]
    )
    expected = ["gift", "gift", "six", "seven"]
    assert heard(estimates) == [viterbi.words[word] for word in records["word"]] == expected


def test_winners_come_from_the_activations(say):
    """The templates are the same in all three. Only the word nodes' dynamics differ."""
    estimates = say("s eh v ah n sil sil sil")
    assert heard(estimates) == ["seven"]
    assert heard(estimates, word_excitation=0.02, word_decay=0, smoothing=0.85) == []
    network = Network(PHONEMES, LEXICON, Parameters())
    network.advance(estimates[:22])
    network.nodes["word"][network.nodes["activation"].argmax()] = network.words.index("kiss")
    assert network.advance(estimates[22:]).winners["word"].tolist() == [network.words.index("kiss")]


def test_a_phrase_may_pause_between_its_words(say):
    estimates = say("s ey sil sil sil ah g eh n sil", 3)
    assert heard(estimates, load_lexicon()) == ["say_again"]
    assert joints("tac_CP", ("t", "ae", "k", "s", "iy", "p", "iy")) == {3, 5}
    assert joints("seven", ("s", "eh", "v", "ah", "n")) == set()


def test_words_that_sound_alike_do_not_dim_each_other(say):
    def brightness(*words):
        network = Network(PHONEMES, lexicon_from_words(words), Parameters())
        return network.advance(say("f ao r sil", 3), last=True).winners["activation"].tolist()

    assert pytest.approx(brightness("four", "fore")) == brightness("four") != []


def test_slices_are_reused(say):
    estimates = np.tile(say("s eh v ah n sil g ih f t"), (2 * RING // 10, 1, 1))
    assert heard(estimates) == ["seven", "gift"] * (2 * RING // 10)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_hears_clear_speech(say, name):
    network = Network(PHONEMES, LEXICON, PRESETS[name])
    won = network.advance(say("s eh v ah n g ih f t sil sil sil", 3), last=True).winners
    assert [network.words[word] for word in won["word"]] == ["seven", "gift"]


def values(spec):
    inside = (st.integers if spec.integer else st.floats)(spec.low, spec.high)
    return st.sampled_from([spec.low, spec.default, spec.high]) | inside


SETTINGS = st.fixed_dictionaries({spec.name: values(spec) for spec in SPECS})


@given(SETTINGS, SETTINGS, st.sampled_from([0, 0.3, 1, 5]))
def test_no_setting_breaks_the_network(say, first, second, sharpness):
    estimates = sharpness * say("s eh v ah n " * 3 + "aa " * 45 + "t uw sil w ah n")
    network, decided_to = Network(PHONEMES, load_lexicon("everyday"), Parameters(**first)), 0
    for part, last in (estimates[:100], False), (estimates[100:], True):
        activity = network.advance(part, last, show=True)
        assert all(np.isfinite(ring).all() for ring in network.phoneme_layer)
        for activations in network.phoneme_layer.activation, network.nodes["activation"]:
            assert (
                (activations >= -1e-6 + min(first["floor"], second["floor"])) & (activations < 1)
            ).all()
        assert activity.node_counts.max() <= MOST_NODES
        for winner in activity.winners:
            assert decided_to <= winner["start"] < winner["end"] <= winner["cycle"] + 1
            decided_to = winner["end"]
        network.set_parameters(Parameters(**second))
