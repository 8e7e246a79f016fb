"""TOML as people type it: a mistake with one meaning is mended, and any other gets advice."""

import re
import tomllib
from contextlib import suppress
from typing import Any

from xtrace.errors import InputError
from xtrace.text import Place

MOST_KEY_PARTS = 32
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}){{{MOST_KEY_PARTS}}}", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"(=[ \t]*[-+]?)(\d+),(\d+)(?=[ \t]*(?:#.*)?$)", re.MULTILINE)
_ADVICE = {
    r"\\": "write a path with / and not \\",
    r"=\s*[1-9]\d{0,2}(,\d{3})+\b": "a comma in a number could be read two ways: leave it out",
    r"[=,\[]\s*[-+]?\.\d": "write 0.3 and not .3",
    r"=\s*(True|False|TRUE|FALSE|yes|no|on|off)\b": "write true or false, in small letters",
    r"^\s*[\w-]+\s*:": "write = and not :",
    r"=\s*[\[{]?\s*[^\s\d\"'\[{]": 'text goes between straight quotes, as in input = "gift"',
}


def read_toml(
    text: str, path: Place | None = None, thousands: bool = True
) -> tuple[str, dict[str, Any]]:
    """The text, with any decimal commas and hard spaces mended, and what it says.

    Where values can reach `thousands`, 1,250 could be read two ways.
    """

    def with_point(found: re.Match[str]) -> str:
        grouped = thousands and re.fullmatch(r"[1-9]\d{0,2},\d{3}", f"{found[2]},{found[3]}")
        return found[0] if grouped else f"{found[1]}{found[2]}.{found[3]}"

    if deep := _DEEP_KEY.search(text.replace("\xa0", " ")):
        cause = f"a key can have at most {MOST_KEY_PARTS} dotted parts"
        raise InputError(cause, path, text.count("\n", 0, deep.start()) + 1)
    with suppress(ValueError, RecursionError):
        return text, tomllib.loads(text)
    text = _DECIMAL_COMMA.sub(with_point, text.replace("\xa0", " "))
    try:
        return text, tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at (?:line (\d+)|end).*\)$", str(error))
        cause = str(error)[: place.start()].lower() if place else "it cannot be read"
        line = int(place[1]) if place and place[1] else len(text.rstrip().split("\n"))
        advice = _advice(text.split("\n")[:line])
        raise InputError(f"not TOML: {'; '.join([cause, *advice])}", path, line) from None


def _advice(lines: list[str]) -> list[str]:
    """For the last of these lines. One that is right by itself can only clash with an earlier."""
    *before, line = lines
    if _is_toml(line + "\n") and line.strip() and _is_toml("\n".join([*before, ""])):
        items = any("[item]" in each for each in lines)
        return ["it is given twice" + ". Each item needs a line [[item]] of its own" * items]
    return [advice for typed, advice in _ADVICE.items() if re.search(typed, line[:1000])][:1]


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True
