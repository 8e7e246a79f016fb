"""The gallery's effects against their controls: docs/gallery.md has the main rows.

    python benchmarks/effects.py [--tables typed 1986 audio] [EFFECT...]

Each is measured on the gallery's own items, and then on further ones (see effect_items.py). The
further recordings are in two other voices, and need the program `flite`. The table `1986` has both
networks on the same items.
"""

import argparse
import runpy
import shutil
import tempfile
import tomllib
from pathlib import Path

import numpy as np

from xtrace.experiments.batch import run_trials
from xtrace.experiments.fields import ExperimentSource
from xtrace.experiments.files import read_experiment
from xtrace.experiments.gallery import EFFECTS, gallery
from xtrace.experiments.preparing import prepare
from xtrace.experiments.results import Results

_items = runpy.run_path(str(Path(__file__).with_name("effect_items.py")))
further, Voice = _items["further"], _items["Voice"]
TYPED, SPOKEN, VOICES = 30, 8, ("rms", "slt")


class Trials:
    """A gallery file, on its own items or on others, and on one of its networks."""

    def __init__(self, name, drawn=None, network=None):
        self.path, self.spoken = gallery()[name], name.endswith("-audio")
        self.file = tomllib.loads(self.path.read_text("utf-8"))
        self.is_1986, self.paired = network == "1986", network is not None
        if network:
            own = [each for each in self.file["condition"] if each["network"] == network]
            named = (c | {"name": c["name"].partition(", ")[2]} for c in own if "name" in c)
            self.file |= {"network": network, "condition": list(named)}
        if drawn:
            level = {k: v for k, v in self.file["item"][0].items() if k in ("noise", "snr")}
            self.file["item"] = [item | level for item in drawn[0]]
            self.file["lexicon"]["words"] = drawn[1]

    def run(self, *measures, **changes):
        """A function that gives each item's value, from a role, condition, group and measure."""
        values = self.file | {"measure": list(measures)} | changes
        batch = prepare(read_experiment(values, ExperimentSource("", self.path)))
        results = Results(batch.experiment, run_trials(batch, batch.trials()))
        averages = [results.averages(number) for number in range(len(measures))]

        def each(role, condition="", group="", measure=0):
            cells = averages[measure].items()
            found = [
                a.each
                for c, a in cells
                if (c.role, c.condition, c.group) == (role, condition, group)
            ]
            return np.hstack(found).squeeze()

        return each


CURVE = {}
PEAK, LAST, TOTAL, WON = ({"take": take} for take in ("peak", "last", "total", "won"))
FEEDBACK = "with feedback", "no feedback"


def cohort(trials):
    each = trials.run(PEAK)
    yield "peak of the cohort word / an unrelated word", each("cohort"), each("unrelated")


def rhyme(trials):
    each = trials.run(CURVE)
    cohort, rhyme, unrelated = map(each, ("cohort", "rhyme", "unrelated"))
    yield "peak of the rhyme / an unrelated word", rhyme.max(axis=1), unrelated.max(axis=1)
    yield "peak of the cohort word / the rhyme", cohort.max(axis=1), rhyme.max(axis=1)
    risen = rhyme.max(axis=1) > max(rhyme[:, 0].max(), 0)
    peaks = (word[risen].argmax(axis=1) for word in (rhyme, cohort))
    yield "cycle of the peak, where the rhyme rises: rhyme / cohort word", *peaks
    if trials.paired:
        each = trials.run(PEAK, parameters={})
        yield (
            "peak of the rhyme / an unrelated word, with defaults",
            each("rhyme"),
            each("unrelated"),
        )


def ganong(trials):
    for name, parameters in [("", {}), (" 0.2", {"feedback": 0.2})][: 1 + trials.spoken]:
        each = trials.run(TOTAL, parameters=parameters)
        totals = [(each("word-making", name), each("other", name)) for name in FEEDBACK]
        leads = [100 * (word - other) / (word + other) for word, other in totals]
        yield f"lead of the word-making phoneme (%), feedback{name} / none", *leads


def restoration(trials):
    each = trials.run(LAST, parameters={})
    for group in "noise", "silence":
        finals = (each("missing", name, group) for name in FEEDBACK)
        yield f"the missing phoneme in {group}, feedback / none", *finals


def categorical(trials):
    def leads(inhibition):
        each = trials.run(LAST, condition=[], parameters=trials.file["parameters"] | inhibition)
        return each("first") - each("second")

    def share(lead):
        boundary = np.abs(lead[:, 1:-1]).argmin(axis=1)
        change = (lead[:, :-2] - lead[:, 2:])[np.arange(len(lead)), boundary]
        return 100 * change / (lead[:, 0] - lead[:, -1])

    what = "change in the quarter around the boundary (%), inhibition"
    name = "gamma.P" if trials.is_1986 else "phoneme_inhibition"
    usual, control = leads({}), leads({name: 0})
    yield f"{what} / none", share(usual), share(control)
    if trials.paired:
        yield "a clear phoneme's lead over the other, inhibition / none", usual[:, 0], control[:, 0]
    else:
        yield f"{what} 0.1 / none", share(leads({name: 0.1})), share(control)


def segmentation(trials):
    each = trials.run(WON)
    spoken = np.mean([each(role) for role in ("first", "second", "third")], axis=0)
    yield "share won: the spoken words / a straddling word", spoken, each("straddling")


def embedded(trials):
    each = trials.run(PEAK, WON)
    for role in "at its start", "at its end":
        yield f"peak of the word {role} / an unrelated word", each(role), each("unrelated")
    inside = np.maximum(each("at its start", measure=1), each("at its end", measure=1))
    yield "share won: the whole word / a word inside", each("whole", measure=1), inside


def later_context(trials):
    each = trials.run(WON)
    wins = (each("short word", "", f"{meant} word meant") for meant in ("short", "long"))
    yield "share won by the short word: when meant / when not", *wins


def frequency(trials):
    """The target's mean choice probability over the first 30 cycles, or 60 on both networks."""
    cycles, chosen = 60 if trials.paired else 30, {"of": "choice"}

    def frequent_and_rare(each, measure=0):
        return [each("target", f"{kind} target", measure=measure) for kind in ("frequent", "rare")]

    each = trials.run(chosen, CURVE, cycles=cycles)
    yield "choice, frequent / rare", *(curve.mean(axis=1) for curve in frequent_and_rare(each))
    lead = np.subtract(*frequent_and_rare(each, 1))
    first = (lead > 1e-4).argmax(axis=1)
    at_first = lead[np.arange(len(lead)), first + 1]
    yield "activation that frequency adds: at most / in its second cycle", lead.max(1), at_first
    yield "cycle in which it adds most / first adds any", lead.argmax(axis=1), first
    off = {"frequency_evidence": 0}
    weights, rest = {"frequency_weight": 0.1}, {"frequency_rest": 0.05}
    if trials.is_1986:
        weights, rest = {"frequency.wt_s": 0.13}, {"frequency.rest_s": 0.06, "rest.W": -0.3}
    for place, measure, parameters in (
        ("only in the weights", chosen, off | weights),
        ("only in the resting level", chosen, off | rest),
        ("only in the choice rule", chosen | {"frequency": True}, off),
        ("switched off", chosen, off),
    ):
        each = trials.run(measure, parameters=parameters, cycles=cycles)
        frequent, rare = (curve.mean(axis=1) for curve in frequent_and_rare(each))
        yield f"choice, frequent / rare: {place}", frequent, rare
    if not trials.paired:
        yield "choice, primed / not", each("target", "rare but primed").mean(axis=1), rare


def noise(trials):
    among = {"of": "choice", "among": "all", "k": 15, "take": "last"}
    each = trials.run(PEAK, among, WON)
    for number, name in enumerate(
        ("peak of the target", "final choice among all words", "share won")
    ):
        yield f"{name}, feedback / none", *(each("target", c, measure=number) for c in FEEDBACK)


def contrasts(name, drawn=None, network=None):
    """By what is compared: each item's value, and its value in the control."""
    measure = globals()[name.removesuffix("-audio").removesuffix("-1986").replace("-", "_")]
    return {
        what: (effect, control) for what, effect, control in measure(Trials(name, drawn, network))
    }


def _cell(effect, control):
    if not len(effect):
        return "none"
    above = np.sum(effect > control + 1e-4)
    digits = 1 if max(abs(effect.mean()), abs(control.mean())) > 1.01 else 2
    return f"{effect.mean():.{digits}f} / {control.mean():.{digits}f} ({above} of {len(effect)})"


def _spoken(effect, folder):
    items, words = [], set()
    for name in VOICES:
        (folder / name).mkdir(exist_ok=True)
        made, added = further(effect, SPOKEN, Voice(name, folder / name))
        items, words = items + made, words | set(added)
    return items, sorted(words)


def _columns(table, effect, folder):
    if table == "1986":
        return [contrasts(f"{effect}-1986", network=each) for each in ("1986", "xtrace")]
    if table == "typed":
        return contrasts(effect), contrasts(effect, further(effect, TYPED))
    return contrasts(f"{effect}-audio"), contrasts(f"{effect}-audio", _spoken(effect, folder))


def main():
    tables = ["typed", "1986", "audio"] if shutil.which("flite") else ["typed", "1986"]
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "effects", nargs="*", default=[name for name in EFFECTS if name != "sentence"]
    )
    parser.add_argument("--tables", nargs="+", choices=tables, default=tables)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for table in arguments.tables:
            heads = "1986 | xtrace" if table == "1986" else "gallery's items | further items"
            print(f"\n| effect | measure / control | {heads} |\n| --- | --- | --- | --- |")
            for effect in arguments.effects:
                left, right = _columns(table, effect, Path(folder))
                for number, what in enumerate(left):
                    name = "" if number else f"`{effect}-{table}`".replace("-typed", "")
                    cells = name, what, _cell(*left[what]), _cell(*right[what])
                    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
