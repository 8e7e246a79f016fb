"""What the competition between words must show, and what a lexicon's counts do to it."""

from dataclasses import replace

import numpy as np
import pytest

from xtrace.lexicon.entries import Entry
from xtrace.lexicon.files import lexicon_from_words, load_lexicon, parse_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.network import state
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE
from xtrace.network.winners import next_winner
from xtrace.recognizers.hmm import HmmCosts, Viterbi


def curves(estimates, lexicon, **parameters):
    """Each word's strongest node by cycle, and the winners."""
    network = Network(PHONEMES, lexicon, Parameters(**parameters))
    activity = network.advance(estimates, last=True, show=True)
    levels = np.zeros((len(network.words), len(estimates)))
    cycles = np.repeat(np.arange(len(estimates)), activity.node_counts)
    np.maximum.at(levels, (activity.nodes["word"], cycles), activity.nodes["activation"] / 255)
    won = [(network.words[winner["word"]], winner["cycle"]) for winner in activity.winners]
    return dict(zip(network.words, levels, strict=True)), won


def heard(estimates, lexicon, **parameters):
    network = Network(PHONEMES, lexicon, Parameters(**parameters))
    won = network.advance(estimates, last=True).winners
    return " ".join(network.words[word] for word in won["word"])


def test_inhibition_halves_the_rival_before_the_word_is_announced(say):
    lexicon, said = (
        lexicon_from_words(["six", "sixty", "tea"]),
        say("s ih k s t iy sil sil sil sil"),
    )
    levels, [(word, cycle)] = curves(said, lexicon)
    assert word == "sixty"
    assert max(levels["six"][cycle - 2], levels["tea"][cycle - 2]) < levels[word][cycle - 2] / 2
    free, _ = curves(said, lexicon, word_inhibition=0)
    assert free["six"][cycle - 2] > 0.9 * free["sixty"][cycle - 2]


def test_a_word_that_trails_can_still_win(say):
    lexicon = parse_lexicon("beetle frequency=1000\nbeaker frequency=1")
    levels, won = curves(say("b iy k er sil sil sil", 3), lexicon)
    assert levels["beetle"][11] > levels["beaker"][11] + 0.2
    assert [word for word, _ in won] == ["beaker"]


def test_nodes_rise_and_fade_smoothly_and_no_loser_rebounds(say):
    lexicon = lexicon_from_words(["six", "sixty", "sixteen", "tea", "teen", "seven"])
    levels, won = curves(say("s ih k s t iy n" + " sil" * 22), lexicon)
    [(_, announced)] = won
    for word, level in levels.items():
        assert np.abs(np.diff(level[: 28 + LIVE - 4])).max() < 0.25, word
        assert word == "sixteen" or np.diff(level[announced:]).max() <= 0, word


@pytest.mark.parametrize(
    ("said", "words"),
    [
        ("b iy k er", "beaker beetle speaker carriage"),
        ("k ae n d ah l", "candle candy handle rooster"),
        ("k ae t", "cat cab hat dog"),
    ],
)
def test_the_cohort_rises_early_and_the_rhyme_later_and_lower(say, said, words):
    levels, _ = curves(say(f"{said} sil sil sil", 3), lexicon_from_words(words.split()))
    target, cohort, rhyme, unrelated = (levels[word] for word in words.split())
    assert target.max() >= cohort.max() > rhyme.max() > 0.05 and not unrelated.any()
    assert cohort.argmax() < rhyme.argmax()


@pytest.mark.parametrize("decay", [0.05, 0.2, 0.6, 1])
def test_the_threshold_follows_the_decay(say, decay):
    lexicon = lexicon_from_words(["seven", "gift"])
    assert (
        heard(say("s eh v ah n m aa m aa m g ih f t sil"), lexicon, word_decay=decay)
        == "seven gift"
    )


@pytest.mark.parametrize(("counts", "expected"), [((5, 50), "their"), ((50, 5), "there")])
def test_the_likelier_spelling_wins(say, counts, expected):
    lexicon = parse_lexicon("there frequency={}\ntheir frequency={}".format(*counts))
    assert heard(say("dh eh r sil sil sil"), lexicon) == expected


def test_pairs_choose_among_words_that_sound_the_same(say):
    english, said = load_lexicon("english"), say("sil sh iy b aa t t uw ae p ah l z sil sil sil", 3)
    assert heard(said, english) == "she bought two apples" != heard(said, english, context=0)
    search = Viterbi(PHONEMES, english, HmmCosts())
    assert [search.words[w] for w in search.advance(said, True)["word"]][2:] == ["two", "apples"]


def test_without_counts_context_and_frequency_change_nothing(say):
    lexicon, said = load_lexicon("army"), say("s ih k s t iy n s eh v ah n sil")
    plain, off = curves(said, lexicon), curves(said, lexicon, context=0, frequency_evidence=0)
    assert plain[1] == off[1] != []
    assert all(np.array_equal(plain[0][word], off[0][word]) for word in lexicon.words)


def test_a_word_added_to_english_is_heard(say):
    english = load_lexicon("english")
    added = Entry("Zorblat", (("z", "ao", "r", "b", "l", "ae", "t"),))
    lexicon = replace(english, entries=(*english.entries[:2000], added))
    assert heard(say("dh ah z ao r b l ae t sil sil", 3), lexicon) == "the Zorblat"


def test_a_phrase_that_the_input_cuts_off_leaves_its_words(say):
    lexicon = lexicon_from_words(["bravo", "seven", "bravo seven out"])
    assert heard(say("b r aa v ow s eh v ah n sil sil"), lexicon) == "bravo seven"


def test_a_word_stirs_those_that_differ_in_any_one_place(say):
    lexicon = lexicon_from_words("bat bet bad cat at dog".split())
    network = Network(PHONEMES, lexicon, Parameters(template_beam=8, cohort_beam=8))
    network.advance(say("b ae t sil sil", slices=4)[:29])
    late = network.nodes
    peaks = {
        w: late["activation"][late["word"] == n].max(initial=0) for n, w in enumerate(network.words)
    }
    assert peaks["bat"] > 0.6 and peaks["dog"] == 0
    assert all(0.05 < peaks[word] < 0.3 for word in ("bet", "bad", "cat")), peaks


@pytest.mark.parametrize(("first", "announced"), [("d", 2), ("t", 1)])
def test_neighbours_share_a_phoneme(first, announced):
    """The second word begins 6 slices before the end of "word"."""
    layer, counts = state.new_word_layer(), np.zeros(1, state.COUNTS).view(np.recarray)[0]
    layer = layer._replace(nodes=layer.nodes.view(np.recarray))
    for number, (start, spoken) in enumerate([(0, "w er d"), (12, f"{first} eh n t")]):
        links = np.repeat([2 * PHONEMES.index(each) for each in spoken.split()], 6)
        node = layer.nodes[number]
        node.word, node.start, node.end, node.activation = number, start, start + len(links), 0.7
        layer.connections[number, : len(links)] = links
    counts.nodes, counts.cycle = 2, 40
    winner, p = np.zeros(1, state.WINNER).view(np.recarray)[0], Parameters()
    layer.nodes[0].won, counts.decided_to, counts.last_phoneme = 1, 18, PHONEMES.index("d")
    assert 1 + next_winner(layer, counts, False, True, winner, p) == announced
