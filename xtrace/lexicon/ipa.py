"""IPA in any language: a word's segments, and their likeness to English phonemes."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xtrace.lexicon.inventory import VOWELS

_PLACES = {
    "bilabial": 0.0, "labiodental": 0.5, "dental": 1.6, "alveolar": 2.0, "postalveolar": 2.7,
    "retroflex": 2.6, "alveolopalatal": 2.9, "palatal": 3.3, "velar": 4.0, "uvular": 4.4,
    "pharyngeal": 5.0, "glottal": 5.5,
}  # fmt: skip
_CHART = {
    "stop": "pb -- -- td -- ʈɖ -- cɟ kɡ qɢ ʡ- ʔ-",
    "implosive": "-ɓ -- -- -ɗ -- -- -- -ʄ -ɠ -ʛ -- --",
    "click": "ʘ- -- ǀ- ǁ- ǃ- -- -- ǂ- -- -- -- --",
    "affricate": "-- -- -- ʦʣ ʧʤ -- ʨʥ -- -- -- -- --",
    "fricative": "ɸβ fv θð sz ʃʒ ʂʐ ɕʑ çʝ xɣ χʁ ħʕ hɦ",
    "lateral fricative": "-- -- -- ɬɮ -- -- ɧ- -- -- -- ʜʢ --",
    "nasal": "-m -ɱ -- -n -- -ɳ -- -ɲ -ŋ -ɴ -- --",
    "trill": "-ʙ -- -- -r -- -- -- -- -- -ʀ -- --",
    "tap": "-- -ⱱ -ɺ -ɾ -- -ɽ -- -- -- -- -- --",
    "approximant": "ʍw -ʋ -- -ɹ -- -ɻ -ɥ -j -ɰ -- -- --",
    "lateral": "-- -- -ɫ -l -- -ɭ -- -ʎ -ʟ -- -- --",
}
"""Voiceless and voiced at each of the places."""
_VOWEL_CHART = "iy ɨʉ ɯu", "ɪʏ ᵻᵿ -ʊ", "eø ɘɵ ɤo", "-- əɚ --", "ɛœ ɜɞ ʌɔ", "æ- ɐɝ --", "-ɶ a- ɑɒ"
"""From close to open: unrounded and rounded, at the front, the centre and the back."""
_HEIGHTS = 0, 0.7, 1.2, 1.7, 2.1, 2.6, 3.0
_MANNER_DISTANCES = {
    ("implosive", "stop"): 0.0, ("click", "stop"): 0.0, ("affricate", "stop"): 1.2,
    ("affricate", "fricative"): 1.2, ("fricative", "lateral fricative"): 0.0,
    ("approximant", "trill"): 0.6, ("stop", "trill"): 1.0, ("stop", "tap"): 0.4,
    ("approximant", "tap"): 0.6, ("lateral", "tap"): 1.0, ("approximant", "lateral"): 1.2,
    ("fricative", "stop"): 1.8, ("approximant", "fricative"): 1.8, ("nasal", "stop"): 2.2,
    ("lateral", "nasal"): 2.0,
}  # fmt: skip
_ENGLISH = dict(
    pair.split(":")
    for pair in "p:p b:b t:t d:d k:k g:ɡ ch:ʧ jh:ʤ f:f v:v th:θ dh:ð s:s z:z sh:ʃ zh:ʒ hh:h m:m "
    "n:n ng:ŋ l:l r:ɹ w:w y:j iy:i ih:ɪ ey:e eh:ɛ ae:æ aa:ɑ ao:ɔ ah:ə ow:o uh:ʊ uw:u er:ɜ".split()
)
_DIPHTHONGS = {"ay": "ai", "aw": "au", "oy": "ɔi", "ey": "ei", "ow": "ou"}
_GLIDES = {"y": "i", "w": "u"}
SHARPNESS, FARTHEST = 1.0, 1.5
"""Chosen on `dev/field`: what a step of distance costs, and how much further than the nearest an
English phoneme may be."""

_AFTER = (
    "\u0300-\u036f\u1dc0-\u1dff\u02b0-\u02c7\u02c9-\u02cb\u02cd-\u02ff\u1d2c-\u1d6a\u1d9b-\u1dbf"
)
_TONES = "0-9¹²³⁰⁴-⁹ⁿꜛꜜ:'’"
_TIE = "\u035c\u0361"
_SEGMENT = re.compile(
    rf"(?:^[{_AFTER}{_TONES}]+)?[ˈˌ]*[^\s.|‖‿ˈˌ-](?:[{_TIE}][{_AFTER}]*\w|[{_AFTER}{_TONES}])*"
)
_NO_LETTER = re.compile(rf"[{_AFTER}{_TONES}ˈˌ.|‖‿-]")


class _Sound(NamedTuple):
    manner: str
    place: float
    """For a vowel, how far back it is."""
    voiced: bool
    height: float = 0.0
    rounded: bool = False


_SOUNDS = {
    letter: _Sound(manner, place, bool(voiced))
    for manner, row in _CHART.items()
    for place, pair in zip(_PLACES.values(), row.split(), strict=True)
    for voiced, letter in enumerate(pair)
} | {
    letter: _Sound("vowel", back, True, height, bool(rounded) and letter not in "ɚɝ")
    for height, row in zip(_HEIGHTS, _VOWEL_CHART, strict=True)
    for back, pair in enumerate(row.split())
    for rounded, letter in enumerate(pair)
}
_SOUNDS["g"] = _SOUNDS["ɡ"]
del _SOUNDS["-"]


def segments(written: str) -> tuple[str, ...]:
    """As they are written. Spaces divide them, or else each letter has its marks and its tone."""
    if len(parts := written.split()) < 2:
        return tuple(_SEGMENT.findall(written))
    found, stress = list[str](), ""
    for part in parts:
        if _letters(part):
            found, stress = [*found, stress + part], ""
        elif part in "ˈˌ":
            stress += part
        elif found and part not in ".|‖‿-":
            found[-1] += part
    return tuple(found)


def _letters(segment: str) -> str:
    decomposed = unicodedata.normalize("NFD", segment).replace("c\u0327", "ç")
    return _NO_LETTER.sub("", decomposed)


def unknown_symbol(text: str) -> str | None:
    """The first that is no part of IPA, with its Unicode name."""
    symbol = next((each for each in _letters(text) if each not in _SOUNDS and each != " "), None)
    return symbol and f'"{symbol}" ({unicodedata.name(symbol, "unnamed").lower()})'


def is_segment(label: str) -> bool:
    return 0 < len(_letters(label)) <= 3 and " " not in label and not unknown_symbol(label)


@lru_cache(maxsize=2048)
def likenesses(segment: str) -> dict[str, float]:
    """The English phonemes that it may be heard as, the nearest first, each with a log weight."""
    sounds = [_SOUNDS[letter] for letter in _letters(segment)]
    marks = unicodedata.normalize("NFD", segment)
    if [sound.manner for sound in sounds] == ["stop", "fricative"] and sounds[1].place < 5:
        sounds = [sounds[1]._replace(manner="affricate")]
    if "\u0325" in marks or "\u030a" in marks:
        sounds = [sound._replace(voiced=False) for sound in sounds]
    distances = {
        name: min(_distance(sound, _SOUNDS[letter]) for sound in sounds)
        for name, letter in _ENGLISH.items()
    }
    for name, letters in _DIPHTHONGS.items():
        if sounds[1:] and sounds[0].manner == "vowel":
            apart = sum(map(_distance, sounds, (_SOUNDS[letter] for letter in letters)))
            distances[name] = min(apart / 4 - 0.5, distances.get(name, math.inf))
        elif name not in distances:
            distances[name] = 0.8 + _distance(sounds[0], _SOUNDS[letters[0]])
    for name, letter in _GLIDES.items():
        distances[name] = min(distances[name], 1.6 + _distance(sounds[0], _SOUNDS[letter]))
    if any(letter in marks for letter in "ɚɝ˞"):
        distances["er"] = -0.5
    ranked = sorted(distances.items(), key=lambda pair: pair[1])
    least = ranked[0][1]
    return {name: SHARPNESS * (least - d) for name, d in ranked if d <= least + FARTHEST}


def _distance(sound: _Sound, english: _Sound) -> float:
    if "vowel" in (sound.manner, english.manner):
        if sound.manner != english.manner:
            return 9.0
        apart = math.hypot(sound.height - english.height, 0.8 * (sound.place - english.place))
        return 0.8 * apart + 0.4 * (sound.rounded != english.rounded)
    one, other = sorted((sound.manner, english.manner))
    manner = 0.0 if one == other else _MANNER_DISTANCES.get((one, other), 3.0)
    # English b, d and g are hardly voiced, so other languages' p, t and k are much like them.
    voicing = (0.3 if english.manner == "stop" else 0.7) * (sound.voiced != english.voiced)
    return manner + voicing + 0.6 * min(abs(sound.place - english.place), 2)


def nearest(segment: str) -> str:
    return next(iter(likenesses(segment)))


def is_vowel(label: str) -> bool:
    return is_segment(label) and nearest(label) in VOWELS


def glides_away(segment: str, phoneme: str) -> bool:
    """Whether the English vowel ends elsewhere than a segment that stays as it begins."""
    return phoneme in _DIPHTHONGS and len(_letters(segment)) == 1


def is_voiced(segment: str) -> bool:
    return _SOUNDS[_letters(segment)[0]].voiced
