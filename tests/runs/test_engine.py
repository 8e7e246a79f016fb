import numpy as np
import pytest

from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import hear
from xtrace.runs.engine import Engine
from xtrace.runs.explain import explain_phoneme, explain_word
from xtrace.runs.rerun import rerun
from xtrace.runs.run import Run

EXAMPLE = read_audio(RESOURCES / "examples" / "authenticate.flac")
SAID = ["authenticate", "bravo", "seven", "niner"]


def spans(winners):
    return [(w.word, w.start, w.end, w.cycle) for w in winners]


@pytest.mark.parametrize("block", [97, 320, 5000])
def test_block_size_and_recording_change_nothing(start, block):
    whole = hear(start(), [EXAMPLE])
    parts = hear(start(Run()), np.split(EXAMPLE, range(block, len(EXAMPLE), block)))
    assert [w.word for w in whole] == SAID
    assert spans(parts) == spans(whole)
    assert [w.decided for w in parts] == [w.decided for w in whole]


def test_decided_is_the_sound_heard_at_the_announcement(start):
    engine, sound, heard = start(), np.pad(EXAMPLE, (0, 16000)), {}
    for at in range(0, len(sound), 160):
        heard |= dict.fromkeys(engine.push(sound[at : at + 160]), (at + 160) / 16000)
    assert len(heard) == len(SAID)
    for winner, seconds in heard.items():
        assert winner.end < winner.decided <= seconds < winner.decided + 0.0101


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x * 0.003,
        lambda x: np.clip(x * 8, -1, 1),
        lambda x: x * 0.3 + 0.5,
        lambda x: x[slice(*np.flatnonzero(abs(x) > 0.03)[[0, -1]])],
        lambda x: np.pad(x, 48000),
        lambda x: np.where(np.arange(len(x)) % 9000 == 0, np.nan, x),
    ],
    ids=["quiet", "clipped", "offset", "trimmed", "padded", "nan"],
)
@pytest.mark.parametrize("model", ["english", "small"])
def test_poor_recordings(model, change):
    engine = Engine(load_model(model), load_lexicon(), Parameters(), Run())
    assert [w.word for w in hear(engine, [change(EXAMPLE)])] == SAID


@pytest.mark.parametrize("gain", [0.01, 4], ids=["40 dB quieter", "12 dB louder and clipped"])
def test_the_default_model_bears_a_wrong_level(start, gain):
    assert [w.word for w in hear(start(), [np.clip(EXAMPLE * gain, -1, 1)])] == SAID


@pytest.mark.parametrize("samples", [0, 1, 399, 32000])
@pytest.mark.parametrize("level", [0, 0.1])
def test_no_speech_no_words(start, samples, level):
    engine = start(Run())
    assert hear(engine, [np.random.default_rng(0).normal(0, level, samples)]) == []
    assert engine.unknown() == []


def test_speech_outside_the_lexicon_is_unknown(start):
    engine = start(Run())
    engine.change(lexicon=lexicon_from_words(["bravo", "seven", "niner"]))
    assert [w.word for w in hear(engine, [EXAMPLE])] == SAID[1:]
    missing = hear(start(), [EXAMPLE])[0]
    assert sum(end - begin for begin, end in engine.unknown()) > 0.6 * (missing.end - missing.start)
    assert engine.run.picture(10**6, 0, 10**4).unknown == engine.unknown()


def test_a_change_takes_effect_at_the_next_cycle(start, assert_same):
    plain, changed = start(Run()), start(Run())
    for engine in plain, changed:
        engine.push(EXAMPLE[:12000])
    cycle = changed.run.cycles
    changed.change(parameters=Parameters(phoneme_decay=0.6))
    for engine in plain, changed:
        engine.push(EXAMPLE[12000:])
    assert [change.cycle for change in changed.run.changes] == [0, cycle]
    assert_same(plain.run, changed.run, [cycle - 1])
    before, after = (e.run.picture(cycle, 0, cycle).phonemes.sum() for e in (plain, changed))
    assert after < 0.8 * before


def test_a_lexicon_that_the_model_cannot_say_is_refused(start):
    with pytest.raises(InputError, match="no phoneme 'x', which the word 'loch' needs"):
        start().change(lexicon=Lexicon("", (Entry("loch", (("l", "aa", "x"),)),)))


def test_a_picture_is_the_network_as_it_stood(start, speech):
    engine = start(Run())
    hear(engine, [speech])
    run, first = engine.run, engine.run.changes[0]
    network = Network(run.phonemes, first.lexicon, first.parameters)
    last_seen = np.zeros((run.cycles, len(run.phonemes)))
    for cycle in range(420):
        network.advance(run.sound.estimates(cycle, cycle + 1))
        live = np.arange(max(cycle + 1 - LIVE, 0), cycle + 1)
        last_seen[live] = network.phoneme_layer.activation[live % 256]
        if cycle % 21 == 0:
            picture = run.picture(cycle, 0, run.cycles)
            assert abs(picture.phonemes / 255 - last_seen).max() <= 0.51 / 255
            shown = {(w, s, e): a / 255 for w, s, e, a, *_ in picture.nodes.tolist()}
            for node in network.nodes:
                key = node["word"], node["start"], node["end"]
                assert shown.get(key, 0) == pytest.approx(node["activation"], abs=0.51 / 255)
            assert picture.winners == [w for w in run.winners if w.cycle <= cycle]


def test_every_winner_is_a_node_that_is_shown(recorded):
    for winner in recorded.winners:
        begin, end = round(winner.start * 50), round(winner.end * 50)
        nodes = recorded.picture(winner.cycle, begin, end).nodes
        nodes = nodes[(nodes["word"] == recorded.words.index(winner.word)) & nodes["finished"]]
        assert round(winner.activation * 255) in nodes["activation"]


def test_a_plain_rerun_repeats_the_run_with_its_changes(recorded, assert_same):
    again = rerun(recorded)
    assert again.changes == recorded.changes
    assert_same(again, recorded, [0, 199, 200, 300, recorded.cycles - 1])


def test_a_rerun_is_a_copy(recorded):
    before = list(recorded.winners)
    copy = rerun(recorded, {"winner_threshold": 1})
    assert copy.winners == [] and recorded.winners == before != []
    assert copy.changes[1].parameters.word_decay == 0.2


def test_a_rerun_of_a_stretch_arrives_at_the_same_words(recorded):
    part = rerun(recorded, start=330, stop=450)
    assert 0 < part.first_cycle < 330 and part.cycles == 450
    ours, whole = (run.picture(449, 330, 450) for run in (part, recorded))
    assert spans(ours.winners) == spans(whole.winners) != []
    assert abs(ours.phonemes.astype(int) - whole.phonemes).max() <= 1


def follows_the_rule(story):
    before = np.append(0, story.activation[:-1])
    net = story.excitation + story.feedback + story.inhibition
    after = before + net * np.where(net > 0, 1 - before, before) + story.decay
    alive = story.activation > 0
    return alive.any() and np.allclose(after[alive], story.activation[alive], atol=1e-5)


def test_a_story_adds_up_to_the_activation(recorded):
    begin, end = (round(t * 50) for t in (recorded.winners[1].start, recorded.winners[1].end))
    word = explain_word(recorded, "bravo", begin, end)
    assert follows_the_rule(word) and word.feedback.any() and word.rivals
    assert [c.phoneme for c in word.connections] == ["b", "r", "aa", "v", "ow"]
    assert "won" in word.reason
    phoneme = explain_phoneme(recorded, "aa", word.connections[2].start + 1)
    assert follows_the_rule(phoneme) and phoneme.feedback.any()


def test_why_a_word_never_became_active(recorded):
    begin, end = (round(t * 50) for t in (recorded.winners[1].start, recorded.winners[1].end))
    story = explain_word(recorded, "whiskey", begin, end)
    assert not story.activation.any()
    assert "never became active" in story.reason and "where it needs" in story.reason
    assert (story.connections[0].start, story.connections[-1].end) == (begin, end)
    assert "not in the lexicon" in explain_word(recorded, "banana", begin, end).reason
