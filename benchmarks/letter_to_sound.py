"""How well unknown words are guessed: learn from nine CMUdict words in ten, test on the tenth.

With --write, learn from all of them and replace the shipped rules.
"""

import argparse
import re
import sys
import zlib
from pathlib import Path

import jiwer

from xtrace.lexicon.dictionary import dictionary_words, look_up
from xtrace.lexicon.guessing import RULES_FILE, guess
from xtrace.saving import save_bytes

sys.path.append(str(Path(__file__).parents[1] / "recipes"))
from rule_learning import learn_rules, pack_rules


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    words = [word for word in dictionary_words() if re.fullmatch("[a-z][a-z']+", word)]
    if parser.parse_args().write:
        save_bytes(RULES_FILE, pack_rules(learn_rules([(w, look_up(w)[0]) for w in words])))
        return
    held_out = {word for word in words if zlib.crc32(word.encode()) % 10 == 0}
    rules = learn_rules([(word, look_up(word)[0]) for word in words if word not in held_out])
    guesses = {word: guess(word, rules) for word in held_out}
    right = sum(guessed in look_up(word) for word, guessed in guesses.items())
    error = jiwer.wer(
        [" ".join(look_up(word)[0]) for word in guesses],
        [" ".join(guessed) for guessed in guesses.values()],
    )
    print(f"{len(held_out)} held-out words: {right / len(held_out):.1%} wholly right")
    print(f"phoneme error against the first pronunciation: {error:.1%}")


if __name__ == "__main__":
    main()
