"""The ways in which a numeral in running text may have been read aloud."""

import re
from itertools import chain, islice, product

from xtrace.lexicon.numbers import readings

Readings = list[list[str]]

_MOST = 8
_MONEY = {"$": ("dollar", "cent"), "€": ("euro", "cent"), "£": ("pound", "pence")}
_ORDINALS = {"one": "first", "two": "second", "three": "third", "five": "fifth"}
_ORDINALS |= {"eight": "eighth", "nine": "ninth", "twelve": "twelfth"}
_FRACTIONS = {"1/2": ["a half", "one half", "half"], "1/4": ["a quarter", "one quarter"]}
_FRACTIONS |= {"3/4": ["three quarters"], "1/3": ["a third", "one third"], "2/3": ["two thirds"]}

NUMERAL = re.compile(
    r"""(?P<sign>(?<!\w)[-−])? (?P<money>[$€£])?
    (?: (?P<fraction>[123]/[234](?![0-9/]))
      | (?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?![0-9])
      | (?P<whole>[0-9]{1,3}(?:,[0-9]{3})++(?![0-9]) | [0-9]{1,24} | (?<!\w)(?=\.[0-9]))
        (?:\.(?P<decimals>[0-9]{1,24}))? (?P<ending>(?:st|nd|rd|th|'?s)(?![a-z]))? )""",
    re.VERBOSE,
)


def numeral_readings(match: re.Match[str]) -> Readings:
    """For a match of `NUMERAL`, the most usual first."""
    if match["fraction"]:
        said = [each.split() for each in _FRACTIONS.get(match["fraction"], [])]
        ways = [*said, _digits(match["fraction"].replace("/", ""))[0]]
    elif match["hour"]:
        minutes = (
            [["o'clock"], [], ["hundred"]] if match["minute"] == "00" else _pair(match["minute"])
        )
        ways = then(_pair(match["hour"]), minutes)
    else:
        ways = _amount(match["whole"], match["decimals"], _MONEY.get(match["money"]))
        if match["ending"]:
            inflect = _plural if match["ending"] in ("s", "'s") else _ordinal
            ways = [[*way[:-1], inflect(way[-1])] for way in ways]
    return then([["minus"], []], ways) if match["sign"] else ways[:_MOST]


def ordinal_readings(value: int) -> Readings:
    *first, last = _cardinal(value)
    return [[*first, _ordinal(last)]]


def then(*parts: Readings) -> Readings:
    """Each way to say one part after the other."""
    return [list(chain.from_iterable(way)) for way in islice(product(*parts), 2 * _MOST)]


def _amount(whole: str, decimals: str | None, money: tuple[str, str] | None) -> Readings:
    ways = whole_readings(whole) if whole else [[]]
    plain = then(ways[:2], [["point"], ["decimal"]], _digits(decimals)) if decimals else ways
    if money is None:
        return plain
    unit = [[money[0] if whole == "1" else money[0] + "s"]]
    if decimals is None or len(decimals) != 2:
        return then(plain, [*unit, []])
    cents = whole_readings(str(int(decimals)))[:1]
    coins = [[money[1] + ("" if money[1] == "pence" or decimals == "01" else "s")]]
    return [
        *then(ways[:1], unit, [["and"], []], cents, coins),
        *then(ways[:1], [*unit, []], cents),
        *then(ways[:1], unit),
        *then(cents, coins),
    ]


def whole_readings(written: str) -> Readings:
    digits = written.replace(",", "")
    if digits.startswith("0") or len(digits) > 12:
        hundreds = then(_pair(digits[:2]), [["hundred"]]) if digits[2:] == "00" else []
        return _digits(digits) + hundreds
    plain = _cardinal(int(digits))
    ways = [plain]
    tail = _cardinal(int(digits[-2:]))
    if len(digits) > 2 and tail:
        ways.append([*plain[: -len(tail)], "and", *tail])
    if len(digits) > 2 and plain[0] == "one":
        ways.append(["a", *ways[-1][1:]])
    if len(digits) in (3, 4) and not digits.endswith("000"):  # years, rooms, flights
        ways += then(
            [_cardinal(int(digits[:-2]))], _pair(digits[-2:])[:1] if tail else [["hundred"]]
        )
    if len(digits) > 1 and "," not in written:
        ways += _digits(digits)
    return [list(way) for way in dict.fromkeys(map(tuple, ways))]


def _cardinal(value: int) -> list[str]:
    for size, name in ((10**9, "billion"), (10**6, "million")):
        if value >= size:
            return [*_cardinal(value // size), name, *_cardinal(value % size)]
    return readings(str(value))[0] if value else []


def _digits(digits: str) -> Readings:
    names = [readings(digit)[0][0] for digit in digits]
    return [names, ["oh" if n == "zero" else n for n in names]] if "0" in digits else [names]


def _pair(digits: str) -> Readings:
    if digits.startswith("0"):
        return [*_digits(digits)[::-1], _digits(digits[-1])[0]]
    return [_cardinal(int(digits))]


def _ordinal(word: str) -> str:
    return _ORDINALS.get(word) or (word[:-1] + "ieth" if word.endswith("y") else word + "th")


def _plural(word: str) -> str:
    return word[:-1] + "ies" if word.endswith("y") else word + ("es" if word == "six" else "s")
