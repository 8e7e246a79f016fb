"""The network beside people who heard the same sounds, in `$XTRACE_DATA/listeners`.

python benchmarks/listeners.py [NAME=VALUE ...]
"""

import csv
import sys
from functools import cache
from itertools import product

import numpy as np
from conditions import SPEECH

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.experiments.activations import record
from xtrace.experiments.curves import word_curves
from xtrace.experiments.linking import fit_of, looks
from xtrace.experiments.watching import NodeAlignment
from xtrace.frontend.model import load_model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.network.network import TAIL_SLICES, Network
from xtrace.network.parameters import Parameters

FOLDER = SPEECH.parent / "listeners"
ROLES = "target", "cohort", "rhyme", "unrelated"
model, load_lexicon = cache(load_model), cache(load_lexicon)


def table(name: str) -> list[dict[str, str]]:
    lines = (FOLDER / name).read_text("utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t" if "\t" in lines[0] else ","))


@cache
def estimates(name: str, hearing: str = "live") -> tuple[np.ndarray, np.ndarray]:
    """With the milliseconds of sound that each cycle has heard."""
    end = open_front_end(model().for_hearing(hearing))
    rows = np.concatenate([end.push(read_audio(FOLDER / name)), end.finish(TAIL_SLICES)])
    heard = [end.look_ahead.samples_heard(cycle) for cycle in range(len(rows))]
    return rows, 1000 * np.array(heard) / clock.SAMPLE_RATE


def curves(name: str, lexicon, words: list[str], parameters: Parameters):
    run = record(estimates(name)[0], model().phonemes, lexicon, parameters)
    numbers = np.array([run.words.index(word) if word in run.words else -1 for word in words])
    return run, word_curves(run, NodeAlignment("strongest"), range(run.cycles), numbers).values


def continuum(parameters: Parameters) -> None:
    rows, shares, announced = table("vot/answers.tsv"), [], 0
    for row in rows:
        words = [row["b"], row["p"]]
        run, values = curves(f"vot/{row['audio']}", lexicon_from_words(words), words, parameters)
        shares.append(1 / (1 + np.exp(7 * (values[-1, 0] - values[-1, 1]))))
        announced += len(run.winners) == 1
    fit = fit_of(np.array(shares), np.array([float(row["chose_p"]) for row in rows]))
    print(f"vot: {fit}; one word is announced at {announced} of {len(rows)} steps")
    print("  shares of p:", *(f"{share:.2f}" for share in shares))


def lexical_pull(parameters: Parameters) -> float:
    """Of the b node and the p node that end highest."""
    pulls, stops = [], [model().phonemes.index(name) for name in "bp"]
    for row in table("vot/answers.tsv"):
        if 20 <= int(row["vot"]) <= 50:
            name, shares = f"vot/{row['audio']}", []
            for word in row["p"], row["b"]:
                run = curves(name, lexicon_from_words([word]), [word], parameters)[0]
                b, p = run.by_age[:, -1, stops].max(axis=0)
                shares.append(p / (b + p))
            pulls.append(100 * (shares[0] - shares[1]))
    return float(np.mean(pulls))


def fixations(lexicon_name: str, parameters: Parameters) -> None:
    lexicon, items, timed = load_lexicon(lexicon_name), table("isolated/items.tsv"), []
    people = np.array([list(map(float, row.values())) for row in table("fixations.csv")])
    for item in items:
        name = f"isolated/{item['audio']}"
        values = curves(name, lexicon, [item[role] for role in ROLES], parameters)[1]
        timed.append((estimates(name)[1] - 1000 * float(item["onset"]), values))

    def fit(k: float, lag: float):
        ours = [
            [np.interp(people[:, 0] - lag, ms, curve) for curve in looks(values, k).T]
            for ms, values in timed
        ]
        return fit_of(np.mean(ours, axis=0).T.ravel(), people[:, 1:].ravel())

    k, lag = min(product(range(2, 31), range(-300, 301, 20)), key=lambda pair: fit(*pair).rmse)
    risen = np.sum([values.max(axis=0) > 0.02 for _, values in timed], axis=0)
    counts = ", ".join(f"{role} {count}" for role, count in zip(ROLES, risen, strict=True))
    print(f"isolated, {len(lexicon.entries):,} words: {fit(k, lag)} with k = {k}, lag {lag} ms")
    print(f"  of {len(items)}, rise above 0.02: {counts}")


def confusions(parameters: Parameters) -> None:
    files = {path.stem: path.relative_to(FOLDER) for path in FOLDER.glob("confusions/*/*.flac")}
    rows, shared, right = table("confusions/answers.tsv"), 0, 0
    for row in rows:
        network = Network(model().phonemes, load_lexicon("english"), parameters)
        won = network.advance(estimates(str(files[row["id"]]), "whole")[0], last=True).winners
        answer = " ".join(network.words[word] for word in won["word"])
        shared += answer in row["answers"].lower().split()
        right += answer == row["spoken"]
    print(
        f"confusions: {shared / len(rows):.1%} are some listener's, {right / len(rows):.1%} right"
    )


def main(parameters: Parameters) -> None:
    continuum(parameters)
    pulls = lexical_pull(parameters), lexical_pull(parameters.with_values({"feedback": 0}))
    print("the lexicon's pull on b or p: {:.1f} points; {:.1f} without feedback".format(*pulls))
    for name in str(FOLDER / "isolated" / "words.txt"), "english":
        fixations(name, parameters)
    confusions(parameters)


if __name__ == "__main__":
    main(Parameters().with_values(dict(each.split("=") for each in sys.argv[1:])))
