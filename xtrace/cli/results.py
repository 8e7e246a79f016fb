"""Printing what was heard, as text or JSON."""

import json
from collections.abc import Sequence

from xtrace.network.network import Winner


def print_result(
    name: str, winners: Sequence[Winner], unknown: Sequence[tuple[float, float]], form: str
) -> None:
    if form == "text":
        print(" ".join([name, *(winner.word for winner in winners)]), flush=True)
        return
    numbers = "start", "end", "decided", "activation"
    result = {
        "id": name,
        "words": [
            {"word": winner.word, **{key: round(getattr(winner, key), 3) for key in numbers}}
            for winner in winners
        ],
        "unknown": [{"start": start, "end": end} for start, end in unknown],
    }
    print(json.dumps(result), flush=True)
