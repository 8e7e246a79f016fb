"""The signs that transcribers put among the words: remarks, pauses, overlap and lengthening."""

import re
from collections.abc import Callable, Iterator

_SILENT = re.compile(
    r"(?i)/?s|sil|silence|(?:long |short )?pause(?: [0-9.,]++ ?s?)?|\.{1,3}|[0-9]*+[.,][0-9]++s?"
)
_REMARK = re.compile(
    r"(?i)\b(?:laugh|chuckl|giggl|cough|sigh|sniff|sneez|breath|inhal|exhal|clear(?:s|ing)"
    r"|nois|music|applause|inaudible|unintelligible|indistinct|unclear|crosstalk|overlapping"
    r"|background|redacted|beep|smack|xxx)"
)
_BRACKETED = re.compile(
    r"""(?<![^\W_]) (?: \[[^\[\]]{1,200}+\](?![^\W_]) | <[^<>]{1,200}+> | \{[^{}]{1,200}+\}
        | \(\([^()]{0,200}+\)\) | \([^()]{0,200}+\)(?![^\W_]) | \*[^\W\d][^*]{1,40}+\* )""",
    re.VERBOSE,
)
_LETTER = r"[^\W\d_]"
_PROSODY = re.compile(
    rf"""(?<={_LETTER})(?: [:ː]++ | \(h++\) ) | [↑↓↗↘⌈⌉⌊⌋] | (?<![0-9\s])° | °(?={_LETTER}{{2}})
        | (?<!\S)(?: &[-+]? | \+ )(?={_LETTER})""",
    re.VERBOSE,
)
_LATCH = re.compile(rf"(?<={_LETTER}|[.,?\]-])=|=(?={_LETTER}|\[)")
FRAGMENT = re.compile(
    rf"(?P<begun>{_LETTER}(?:{_LETTER}|')*+)(?:\[(?P<rest>[^\[\]]++)\])?-"
    rf"|-(?:\[[^\[\]]++\])?(?P<ended>[a-z][a-z']*+)"
)
"""A word that is broken off, as "b-" or "b[est]-", or that lacks its beginning."""


def is_remark(text: str) -> bool:
    return bool(_REMARK.search(text) or _SILENT.fullmatch(text.strip("[]/ \n")))


def tokens(
    transcript: str, is_word: Callable[[str], object] = lambda _: False
) -> Iterator[tuple[str, list[str] | None]]:
    """Each written word with None, and each remark with the words that it might be instead.

    Square brackets hold remarks in some conventions, and speech that overlaps in others. What
    `is_word` keeps its marks of length.
    """
    at = 0
    for found in _BRACKETED.finditer(transcript):
        written, inner = found[0], found[0].strip("[]<>{}()* \n")
        if transcript[found.start() - 1 : found.start()] == "-" and transcript[found.end() :][:1]:
            continue
        yield from ((word, None) for word in _words(transcript[at : found.start()], is_word))
        at = found.end()
        if _SILENT.fullmatch(inner):
            continue
        if not inner or _REMARK.search(inner):
            yield " ".join(written.split()), []
        elif written[0] in "(*":  # an aside, an emphasis, or words that were hard to make out
            yield from ((word, None) for word in _words(inner, is_word))
        else:
            spoken = written[0] in "[<" and len(inner.split()) > 1
            yield " ".join(written.split()), _words(inner, is_word) if spoken else []
    yield from ((word, None) for word in _words(transcript[at:], is_word))


def _words(text: str, is_word: Callable[[str], object]) -> list[str]:
    written = _LATCH.sub(" ", text).split()
    plain = (
        word if is_word(word.strip('.,;!?"“”')) else _PROSODY.sub("", word) for word in written
    )
    words = filter(None, plain)
    return [word if FRAGMENT.match(word) else re.sub(r"[\[\]]", "", word) for word in words]
