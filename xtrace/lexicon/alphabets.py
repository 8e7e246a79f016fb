"""Other ways to write the phonemes: IPA, upper-case ARPAbet with stress, and TIMIT's symbols."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from xtrace.lexicon.entries import Pronunciation
from xtrace.lexicon.inventory import ALIASES, PHONEMES, SILENCE, VOWELS
from xtrace.lexicon.ipa import is_segment

Alphabet = Literal["arpabet", "cmu", "ipa"]
ALPHABETS: tuple[Alphabet, ...] = ("arpabet", "cmu", "ipa")


def _pairs(text: str) -> dict[str, str]:
    return {key: value for key, _, value in (pair.partition(":") for pair in text.split())}


IPA = {name: name for name in PHONEMES if name != SILENCE} | _pairs(
    "g:ɡ ch:tʃ jh:dʒ th:θ dh:ð sh:ʃ zh:ʒ hh:h ng:ŋ r:ɹ y:j iy:i ih:ɪ ey:eɪ eh:ɛ ae:æ aa:ɑ "
    "ao:ɔ ah:ʌ ow:oʊ uh:ʊ uw:u er:ɝ ay:aɪ aw:aʊ oy:ɔɪ"
)
"""Each phoneme's symbol."""
_UNSTRESSED_IPA = {"ah": "ə", "er": "ɚ"}

_FROM_IPA = {symbol: name for name, symbol in IPA.items()} | _pairs(
    "g:g r:r ɻ:r ɾ:d ʔ:t ʈ:t ɖ:d c:k ɟ:g ç:hh ɦ:hh x:k ɲ:n ɱ:m ʎ:l ɫ:l ʍ:w ʋ:v ʧ:ch ʤ:jh "
    "ə:ah ɐ:ah ɚ:er ɜ:er ɜɹ:er ɨ:ih ᵻ:ih ʉ:uw ɒ:aa a:aa e:ey o:ow ej:ey aj:ay ɑj:ay aw:aw "
    "ɔj:oy ow:ow əw:ow əʊ:ow"
)
_IPA_SYMBOL = re.compile("|".join([*sorted(_FROM_IPA, key=len, reverse=True), r"\S"]))
_ONLY_IPA = re.compile(
    "[\u0250-\u02b8ˈˌːθðŋβχħ˥-˩\u0318-\u0320\u0324\u0325\u0329-\u0330\u035c\u0361]"
)
_SYLLABIC = re.compile("([lɫmnŋ])\u0329")
_TIMIT = _pairs("ax-h:ah el:l em:m en:n eng:ng nx:n hv:hh q:t") | {
    f"{stop}cl": stop for stop in "ptkbdg"
}


def has_ipa(text: str) -> bool:
    """Whether it holds a letter that English spelling never has."""
    return not text.isascii() and bool(_ONLY_IPA.search(text))


def is_ipa_dictionary(lines: Sequence[str]) -> bool:
    """Judged by up to a thousand lines from all through it."""
    sample = [line for line in lines[:: len(lines) // 1000 + 1] if line.strip()[:1] not in "#"]
    rows = [line.split() for line in sample]
    sounded = [r for r in rows if r[2:] and all(map(is_segment, r[1:])) and not r[0].isupper()]
    # "usa u s a" is spelled out, but not where most lines are so, and have more than three letters.
    lettered = [r for r in sounded if not "".join(r[1:]).isascii() or _is_lettered(r[1:])]
    return 4 * sum(map(has_ipa, sample)) > len(sample) or 2 * len(lettered) > len(sample) > 1


def _is_lettered(symbols: Sequence[str]) -> bool:
    return len(symbols) > 3 and all(len(s) == 1 for s in symbols) and bool({*symbols} & {*"aeiou"})


@lru_cache(maxsize=4096)
def from_ipa(text: str) -> Pronunciation | None:
    """The nearest English phonemes, without diacritics. None if a symbol is not English."""
    text = unicodedata.normalize("NFD", _SYLLABIC.sub(r"ə\1", text).replace("ç", "h"))
    kept = (c for c in text.replace("ɾ̃", "n") if unicodedata.category(c) not in ("Mn", "Lm", "Sk"))
    symbols = _IPA_SYMBOL.findall("".join(kept).replace(".", " "))
    if not symbols or not all(symbol in _FROM_IPA for symbol in symbols):
        return None
    return tuple(_FROM_IPA[symbol] for symbol in symbols)


@lru_cache(maxsize=4096)
def phoneme_of(label: str) -> str | None:
    """The phoneme that a label stands for: `ae` for "AE1" and "æ". None if it is not one."""
    plain = label.strip().lower().rstrip("012")
    if plain in IPA:
        return plain
    if plain in ALIASES or plain in _TIMIT:
        return (ALIASES | _TIMIT)[plain]
    found = from_ipa(label.strip()) or ()
    return found[-1] if len(found) == 1 or _SYLLABIC.fullmatch(label.strip()) else None


def is_arpabet(label: str) -> bool:
    """In any letter case, with or without stress, and with TIMIT's finer symbols."""
    return (plain := label.lower().rstrip("012")) in IPA or plain in ALIASES | _TIMIT


def spelled(phoneme: str, stress: int | None, alphabet: Alphabet) -> str:
    """A phoneme's label. A vowel's `stress` is 0, 1 or 2, as in CMUdict."""
    if alphabet == "arpabet" or phoneme not in IPA:
        return phoneme
    if alphabet == "cmu":
        return phoneme.upper() + (str(stress or 0) if phoneme in VOWELS else "")
    return _UNSTRESSED_IPA.get(phoneme, IPA[phoneme]) if stress == 0 else IPA[phoneme]
