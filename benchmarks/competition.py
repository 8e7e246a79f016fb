"""What the competition does: how plain the winner is, what each part adds, and the sliders.

    python benchmarks/competition.py [winner] [parts] [sliders]

Needs sox and the development speech (see `conditions.SPEECH`).
"""

import sys

import numpy as np
from accuracy import estimates, head, load_set, ours, row
from threadpoolctl import threadpool_limits

from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.network.cycle import Activity
from xtrace.network.network import Network
from xtrace.network.parameters import SPECS, Parameters

CYCLES_BEFORE = 2


def rival_shares(activity: Activity, sounds: np.ndarray) -> list[float]:
    """For each winner, its strongest rival's activation against its own, just before it won.

    A rival is another word that shares half of the shorter one's slices.
    """
    shares, cycles = [], np.split(activity.nodes, np.cumsum(activity.node_counts)[:-1])
    for word, start, end, cycle, _ in activity.winners.tolist():
        nodes = cycles[max(cycle - CYCLES_BEFORE, 0)]
        shared = np.minimum(nodes["end"], end) - np.maximum(nodes["start"], start)
        near = nodes[2 * shared >= np.minimum(nodes["end"] - nodes["start"], end - start)]
        own = near["activation"][near["word"] == word].max(initial=1)
        shares.append(near["activation"][sounds[near["word"]] != sounds[word]].max(initial=0) / own)
    return shares


def steps(activity: Activity) -> np.ndarray:
    """Every change of a node's activation from one cycle to the next, but for its freezing."""
    changes, before = [], {}
    for cycle, nodes in enumerate(np.split(activity.nodes, np.cumsum(activity.node_counts)[:-1])):
        now = {(word, start): (level, end) for word, start, end, level, *_ in nodes.tolist()}
        for key in now.keys() | {key for key, (_, end) in before.items() if cycle - end < 64}:
            changes.append(now.get(key, (0,))[0] - before.get(key, (0,))[0])
        before = now
    return np.array(changes) / 255


def winner() -> None:
    head("`dev/timit`", "word error", "rival at most half", "largest rise", "largest fall")
    own = load_set("timit").lexicon
    for title, lexicon, changes in (
        ("its own words", own, {}),
        ("the same, `word_inhibition=0`", own, {"word_inhibition": 0}),
        ("`english`", load_lexicon("english"), {}),
    ):
        shares, moves = [], []
        _, sounds = np.unique([" ".join(e.pronunciations[0]) for e in lexicon.entries], False, True)
        for rows, _ in estimates("timit", "english", "live"):
            activity = Network(PHONEMES, lexicon, Parameters(**changes)).advance(rows, True, True)
            shares += rival_shares(activity, sounds)
            moves.extend(steps(activity) if not changes else [])
        error, halved = (
            ours("timit", lexicon, **changes).word_error,
            np.mean(np.less_equal(shares, 0.5)),
        )
        largest = (f"{max(moves):.2f}", f"{-min(moves):.2f}") if moves else ("–", "–")
        row(title, f"{error:.1%}", f"{halved:.0%}", *largest)


def parts() -> None:
    english = load_lexicon("english")
    tests = [(name, load_set(name).lexicon) for name in ("an4", "an4-pink")] + [("home", english)]
    head("word error", "`an4`", "`an4` in pink noise", "`home` with `english`")
    row("the defaults", *(f"{ours(*test).word_error:.1%}" for test in tests))
    for name in "word_inhibition", "phoneme_inhibition", "feedback", "context":
        row(f"`{name}=0`", *(f"{ours(*test, **{name: 0}).word_error:.1%}" for test in tests))


def sliders() -> None:
    """On dev/an4, over each whole range. A star marks under half of the words heard."""
    lexicon = load_set("an4").lexicon
    for spec in SPECS:
        spaced = np.geomspace if spec.scale == "log" else np.linspace
        values = spaced(*spec.slider_range, 11 if spec.name == "word_decay" else 5).round(2)
        cells = []
        for value in values.round() if spec.integer else values:
            score = ours("an4", lexicon, **{spec.name: value})
            silenced = "*" * (2 * score.counts["deletion"] > score.words)
            cells.append(f"{value:g}: {score.word_error:.1%}{silenced}")
        print(spec.name, *cells, sep="  ", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        for part in sys.argv[1:] or ["winner", "parts", "sliders"]:
            {"winner": winner, "parts": parts, "sliders": sliders}[part]()
