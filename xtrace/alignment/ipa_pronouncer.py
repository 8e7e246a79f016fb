"""Words in any language, by a lexicon in IPA or as a transcript in IPA spells them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from xtrace.alignment import markup
from xtrace.alignment.evidence import SEGMENT
from xtrace.alignment.pronouncer import ANY_SOUND, Choice, TranscriptPronouncer, Unit, check_count
from xtrace.errors import InputError
from xtrace.lexicon import ipa
from xtrace.lexicon.alphabets import IPA, has_ipa, phoneme_of
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Lexicon, Pronunciation
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.headings import without_headings

_PUNCTUATION = ' .,;!?¿¡"“”„«»()/…'
_BRACKETED = re.compile(r"\s*(?:/([^/]+)/|\[([^\[\]]+)\])\s*")
_LEAST_IPA_SHARE = 0.25
_SAMPLED = 300


def is_in_ipa(transcripts: Iterable[str]) -> bool:
    """Judged by the share of words with a letter that English spelling never has."""
    kinds = [
        has_ipa(word.replace("ː", "ː" * (not look_up(word.replace("ː", "").lower()))))
        or text.strip()[:1] == text.strip()[-1:] == "/"
        for text in transcripts
        for word in text.split()[:_SAMPLED]
    ]
    return sum(kinds) > _LEAST_IPA_SHARE * len(kinds)


def pronouncer_for(
    phonemes: Sequence[str], lexicon: Lexicon | None, in_ipa: bool, keeps_symbols: bool
) -> TranscriptPronouncer:
    """`in_ipa` is whether the transcripts are."""
    if (in_ipa or (lexicon and lexicon.in_ipa)) and set(PHONEMES) <= set(phonemes):
        return IpaPronouncer(phonemes, lexicon, keeps_symbols)
    return TranscriptPronouncer(phonemes, lexicon)


class IpaPronouncer(TranscriptPronouncer):
    """A segment's name is its own symbols after `SEGMENT`, or else the nearest phoneme's."""

    def __init__(
        self, phonemes: Sequence[str], lexicon: Lexicon | None, keeps_symbols: bool
    ) -> None:
        super().__init__(phonemes, lexicon)
        self.writes_ipa, self._has_lexicon = keeps_symbols, bool(lexicon and lexicon.in_ipa)
        entries = lexicon.entries if lexicon and self._has_lexicon else ()
        sample = entries[:: len(entries) // _SAMPLED + 1]
        alike = (
            _consonants(e.pronunciations) & _consonants(look_up(e.word.lower())) for e in sample
        )
        self.is_english = 2 * sum(map(bool, alike)) > len(sample)

    def choices(self, transcript: str) -> list[Choice]:
        if self.is_english:
            return super().choices(transcript)
        if (whole := _BRACKETED.fullmatch(transcript)) and not markup.is_remark(transcript):
            transcript = whole[1] or whole[2]
        tokens = list(markup.tokens(without_headings(transcript)[0], lambda _: True))
        check_count(len(tokens))
        choices: list[Choice] = []
        for token, instead in tokens:
            if instead is not None and not self._entry(token):
                choices.append([[Unit(token, ((ANY_SOUND,),))]])
            elif word := token if self._entry(token) else token.strip(_PUNCTUATION):
                choices += [[[self.unit(word)]]] * any(map(str.isalnum, word))
        return choices

    def _pronounced(self, word: str) -> Unit:
        if (entry := self._entry(word)) and entry.segments:
            return Unit(entry.word, tuple(map(self._named, entry.segments)))
        if entry or self.is_english:
            unit = super()._pronounced(word)
            ways = (tuple(IPA.get(name, name) for name in way) for way in unit.pronunciations)
            return replace(unit, pronunciations=tuple(map(self._named, ways)))
        spelled = word if has_ipa(word) and not word[0].isupper() else word.lower()
        found = tuple(each for each in ipa.segments(spelled) if ipa.is_segment(each))
        if (unknown := ipa.unknown_symbol(spelled)) and not self._has_lexicon and has_ipa(word):
            raise InputError(f"{unknown} in {word!r:.40} is no symbol of IPA")
        if unknown or not found:
            return Unit(word, ((ANY_SOUND,),), guessed=True)
        return Unit(word, (self._named(found),), guessed=self._has_lexicon)

    def _named(self, segments: Sequence[str]) -> Pronunciation:
        def name(segment: str) -> str:
            if segment == ANY_SOUND:
                return segment
            english = phoneme_of(segment) if self.is_english else None
            if self.writes_ipa:
                return f"{english or ''}{SEGMENT}{segment}"
            return english or ipa.nearest(segment)

        return tuple(map(name, segments))


def _consonants(ways: Iterable[Pronunciation]) -> set[Pronunciation]:
    return {tuple(name for name in way if name[0] not in "aeiou") for way in ways}
