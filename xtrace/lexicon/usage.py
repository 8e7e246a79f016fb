"""How common a word is and how strongly it is primed, as lexicon files write them."""

import math
import re

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry

LARGEST = 1e12
_SETTING = re.compile(
    r'(?i)(?<![\s,;])[\s,;]++"?(freq|frequency|prime)\s*=\s*+((?:[^\s,;"=]|,\d)*+)["\s,;]*+$'
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def read_amount(name: str, value: object) -> float:
    """A frequency or a prime, from a number or from text with a decimal point or comma."""
    text = str(value).strip()
    if _GROUPED.fullmatch(text):
        raise InputError(f"the {name} {text:.20} could be read two ways: leave out the comma")
    try:
        amount = float(text.replace(",", "."))
    except ValueError:
        amount = math.nan
    if not 0 <= amount <= LARGEST:
        raise InputError(f"a {name} must be a number from 0 to {LARGEST:g}, not {text!r:.30}")
    return amount


def split_usage(line: str) -> tuple[str, dict[str, float]]:
    """A line without the `frequency=` and `prime=` at its end, and their values."""
    usage: dict[str, float] = {}
    while "=" in line and (found := _SETTING.search(line)):
        name = "prime" if found[1].lower() == "prime" else "frequency"
        if name in usage:
            raise InputError(f"the {name} is given twice")
        usage[name], line = read_amount(name, found[2]), line[: found.start()]
    return line, usage


def written_usage(entry: Entry) -> str:
    amounts = {"frequency": entry.frequency, "prime": entry.prime}
    return "".join(f"\t{name}={amount:.15g}" for name, amount in amounts.items() if amount)
