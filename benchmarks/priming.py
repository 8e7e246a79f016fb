"""What the language model does to the word error, to the delay, and to sounds with no words.

python benchmarks/priming.py
"""

from accuracy import cell, head, ours, row
from rejection import heard, noises
from threadpoolctl import threadpool_limits

from xtrace.evaluation.scoring import Score
from xtrace.evaluation.spelling import Spelling
from xtrace.evaluation.word_errors import compare_scores
from xtrace.frontend.model_protocol import HEARINGS
from xtrace.language.models import open_language_model
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.topics import primed
from xtrace.network.parameters import Parameters

SETS = "home", "timit", "librispeech"


def main() -> None:
    plain = load_lexicon("english")
    lexicons = plain, primed(plain, open_language_model("auto"), "", PHONEMES)
    head("set", "hearing", "without", "with", "ratio", "p", "delay without", "with")
    for hearing in HEARINGS:
        found = {
            s: [ours(s, each, hearing=hearing) for each in lexicons] for s in (*SETS, "rhymes")
        }
        found["the first three"] = [
            Score(tuple(result for name in SETS for result in found[name][side].results))
            for side in (0, 1)
        ]
        for name, (a, b) in found.items():
            chance = f"{compare_scores(a, b, Spelling()).p_value:.2g}"
            delays = f"{a.delay:.2f} s", f"{b.delay:.2f} s"
            row(name, hearing, cell(a), cell(b), f"{b.errors / a.errors:.2f}", chance, *delays)
    head("sound", *(f"words, {hearing}" for hearing in HEARINGS))
    for name, sound in noises():
        row(name, *(len(heard(sound, lexicons[1], Parameters(), h).winners) for h in HEARINGS))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
