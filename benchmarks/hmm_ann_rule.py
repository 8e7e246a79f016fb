"""The decision rules that `hmm-ann` could have, in cross-validation over AN4's training speakers.

    python benchmarks/hmm_ann_rule.py SYNTHESIZED

SYNTHESIZED is the folder that `recipes/train_hmm_ann.py` fills. Each third of the speakers is
heard by networks trained on the rest. The front end knows them all, so their sound is changed until
the HMM errs.
"""

import sys
from pathlib import Path

import numpy as np
from conditions import SETS, SPEECH, TestSet
from hmm_ann import Heard, listen, tally

from xtrace.audio.files import read_audio
from xtrace.lexicon.files import load_lexicon
from xtrace.recognizers.hmm_ann.deciding import DecisionRule
from xtrace.recognizers.hmm_ann.networks import model_of
from xtrace.training.corpora import open_databases
from xtrace.training.recognizers.hmm_ann import gather_examples, train_networks
from xtrace.training.recognizers.hmm_ann_learning import PASSES

FOLDS = 3
CHANGES = ("an4-pink", "an4-room", "an4-rotor", "an4-fast")
LEADS = (0, 2, 3, 4, 5)
SURENESS = (0, 0.8, 0.9, 0.95)


def cross_validate(synthesized: Path) -> list[Heard]:
    lexicon = load_lexicon(SPEECH / "dev" / "an4" / "words.txt")
    databases = open_databases([SPEECH / "train" / "an4", synthesized])
    vocabulary, made = gather_examples(databases, lexicon, lambda event: None)
    speakers = sorted({recording.audio.parent for recording in databases[0].recordings})
    heard, rng = [], np.random.default_rng(0)
    for fold in range(FOLDS):
        held = [each for each in made if each.audio.parent in speakers[fold::FOLDS]]
        examples = [example for each in made if each not in held for example in made[each]]
        model = model_of(train_networks(vocabulary, examples, PASSES, lambda event: None), "")
        for turn in 0, 1:
            changes = [SETS[CHANGES[(n + turn) % len(CHANGES)]][1] for n in range(len(held))]
            sounds = [
                change(read_audio(each.audio), rng).astype(np.float32)
                for change, each in zip(changes, held, strict=True)
            ]
            heard += listen(TestSet(lexicon, [each.transcript for each in held], sounds), model)
    return heard


def main(heard: list[Heard]) -> None:
    print("Mended / made, by the lead and by how sure a network must be\n")
    print("| sure |", " | ".join(map(str, LEADS)), "|\n" + "| --- " * (len(LEADS) + 1) + "|")
    for sure in SURENESS:
        row = (tally(heard, DecisionRule(lead=lead, sure=sure)) for lead in LEADS)
        print(f"| {sure} |", " | ".join(f"{c['mended']} / {c['made']}" for c in row), "|")
    totals = tally(heard, DecisionRule())
    print(f"\n{totals['words']} words, {totals['substitutions']} substitutions by the HMM")


if __name__ == "__main__":
    main(cross_validate(Path(sys.argv[1])))
