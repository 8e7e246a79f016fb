"""Reading typed input: phonemes, words, blends, splices, noise and pauses."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Lexicon, Pronunciation
from xtrace.lexicon.inventory import ALIASES, SILENCE

NOISE = "?"
PAUSE = "-"
MOST_SOUNDS = 500
MOST_STEPS = 101
_LONGEST_TEXT = 20 * MOST_SOUNDS
_MIXED = re.compile(r"([^|>:]+)([|>])([^|>:]+)(?::([^|>:]*))?")
_SPACED_SIGN = re.compile(r" ?([|>:]) ?")


class Sound(NamedTuple):
    """One phoneme's worth of input. `first` and `second` are phonemes, or `NOISE`."""

    text: str
    first: str
    second: str
    share: float = 0.0
    """Of `second`."""
    spliced: bool = False
    """`second` follows `first`, and is not mixed with it."""


def read_sounds(text: str, phonemes: Sequence[str], lexicon: Lexicon | None = None) -> list[Sound]:
    """A word stands for its first pronunciation, in the lexicon or else in the dictionary."""
    tokens = _tokens(text)
    spelled = any(
        _MIXED.fullmatch(token) or _phoneme(token, phonemes) not in (None, SILENCE, NOISE)
        for token in tokens
    )
    own = {e.word: e.pronunciations[0] for e in lexicon.entries} if lexicon else {}
    own = {word.casefold(): way for word, way in own.items()} | own
    sounds: list[Sound] = []
    for token in tokens:
        if plain := _phoneme(token, phonemes):
            sounds.append(Sound(plain, plain, plain))
        elif mixed := _MIXED.fullmatch(token):
            first, second = (_needed(name, phonemes) for name in (mixed[1], mixed[3]))
            sounds.append(Sound(token.lower(), first, second, _share(mixed), mixed[2] == ">"))
        else:
            way = _pronunciation(token, own, spelled, phonemes)
            sounds += [Sound(name, name, name) for name in way]
    if len(sounds) > MOST_SOUNDS:
        raise InputError(f"the input can have at most {MOST_SOUNDS} phonemes")
    return sounds


def continuum(text: str, steps: int) -> list[str]:
    """The input `steps` times, its blends or splices going evenly from one end to the other.

    Those with a share of their own keep it, unless all have one.
    """
    if not 2 <= steps <= MOST_STEPS:
        raise InputError(f"a continuum has from 2 to {MOST_STEPS} steps, not {steps}")
    tokens = _tokens(text)
    mixed = [at for at, token in enumerate(tokens) if _MIXED.fullmatch(token)]
    moving = {at for at in mixed if ":" not in tokens[at]} or set(mixed)
    if not moving:
        raise InputError(f"a continuum needs a blend such as g|k, and {text!r:.40} has none")

    def step(share: float) -> Iterator[str]:
        for at, token in enumerate(tokens):
            yield f"{token.partition(':')[0]}:{share:.4g}" if at in moving else token

    return [" ".join(step(number / (steps - 1))) for number in range(steps)]


def _tokens(text: str) -> list[str]:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"the input can have at most {MOST_SOUNDS} phonemes")
    tokens = _SPACED_SIGN.sub(r"\1", " ".join(text.split())).strip("/").split()
    if not tokens:
        raise InputError('there is no input: give phonemes or words, such as "g ih f t"')
    return tokens


def _phoneme(token: str, phonemes: Sequence[str]) -> str | None:
    if token == NOISE or token in phonemes:
        return token
    name = SILENCE if token == PAUSE else re.sub(r"(?<=[a-z]{2})[012]$", "", token.lower())
    return next((each for each in (name, ALIASES.get(name)) if each in phonemes), None)


def _needed(token: str, phonemes: Sequence[str]) -> str:
    if plain := _phoneme(token, phonemes):
        return plain
    raise InputError(f"{token!r:.40} is not a phoneme: use {' '.join(phonemes)}")


def _share(mixed: re.Match[str]) -> float:
    written = "0.5" if mixed[4] is None else mixed[4].replace(",", ".")
    try:
        share = float(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise InputError(f"in {mixed[0]!r:.40}, the share must be a number from 0 to 1")
    return share


def _pronunciation(
    token: str, own: dict[str, Pronunciation], spelled: bool, phonemes: Sequence[str]
) -> Pronunciation:
    """Among phonemes, one or two stray letters are a slip and not a word."""
    if any(sign in token for sign in "|>"):
        raise InputError(
            f"cannot read {token!r:.40}: a blend is two phonemes, as g|k or g|k:0.3, "
            "and a splice is g>k or g>k:0.3"
        )
    if spelled and len(token) < 3:
        return (_needed(token, phonemes),)
    known = own.get(token) or own.get(token.casefold()) or next(iter(look_up(token.lower())), ())
    if not known:
        raise InputError(
            f"{token!r:.40} is neither a phoneme nor a known word: "
            f"spell it with spaces between its phonemes, from {' '.join(phonemes)}"
        )
    return tuple(_needed(name, phonemes) for name in known)
