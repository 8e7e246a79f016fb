"""How digits are read aloud."""

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
).split()
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()


def readings(digits: str) -> list[list[str]]:
    """As one number where that is usual, and digit by digit."""
    one_by_one = [_SMALL[int(digit)] for digit in digits]
    if len(digits) == 1 or len(digits) > 6 or digits.startswith("0"):
        return [one_by_one]
    return [_number(int(digits)), one_by_one]


def _number(value: int) -> list[str]:
    for size, name in ((1000, "thousand"), (100, "hundred")):
        if value >= size:
            return [*_number(value // size), name, *_number(value % size)]
    if value >= 20:
        return [_TENS[value // 10 - 2], *_number(value % 10)]
    return [_SMALL[value]] if value else []
