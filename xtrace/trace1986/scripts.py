"""jTRACE's `.jt` files: a saved simulation, a set of parameters, or a script of simulations.

A script is followed only to learn which simulations it asks for. It writes nothing.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import get_args

from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.xml_elements import XmlElement, is_xml, read_xml
from xtrace.text import read_text
from xtrace.trace1986.lexicons import USUAL_WORDS_1986, load_lexicon_1986, spelling
from xtrace.trace1986.parameters import (
    CONTINUUM,
    MOST_CYCLES_1986,
    USUAL_CYCLES,
    Parameters1986,
    name_1986,
    spec_1986,
)
from xtrace.trace1986.phonology import (
    LIMIT_BYTES,
    SILENCE,
    STANDARD_PHONOLOGY,
    X_NOTE,
    Phonology,
    load_phonology,
)
from xtrace.trace1986.readout import Readout, Rule

SUFFIX = ".jt"
MOST_SIMULATIONS = 20_000
_MOST_INSTRUCTIONS = 500_000
_RULES: dict[str, Rule] = {rule.lower().replace(" ", ""): rule for rule in get_args(Rule)}
_RULES["fraunfelder"] = "Frauenfelder"
_WRAPPERS = ("instruction", "instructions")
"""jTRACE's schema has the first, and it writes the second."""
_OUTPUT = re.compile("new-window|save-|write-|average-")
_SWITCH = re.compile(r"(resting|weight|post)_(frq|prim)_on|\w+node\.rdl_(rest|wt|post)")
_TUPLE = ("target", "competitor-one", "competitor-two", "competitor-three")


@dataclass(frozen=True)
class JtraceSimulation:
    """One run that a `.jt` file asks for, and how its graph is read. The defaults are jTRACE's."""

    input: str = "-^br^pt-"
    steps: int = 1
    """Of a continuum over the input's blend."""
    parameters: Parameters1986 = Parameters1986()  # noqa: RUF009
    cycles: int = USUAL_CYCLES
    phonemes: bool = False
    """Phonemes are watched, and not words."""
    watch: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    strongest: int = 10
    """How many of the strongest items are watched in place of `watch`, or 0."""
    readout: Readout = Readout("specified")  # noqa: RUF009
    probabilities: bool = False
    k: float = 4.0
    forced: bool = False


@dataclass(frozen=True)
class JtraceScript:
    """What a `.jt` file asks for."""

    description: str
    simulations: tuple[JtraceSimulation, ...]
    repeats: int
    lexicon_file: Path | None
    phonology_file: Path | None
    notes: tuple[str, ...]
    """Each names something in the file that is not done."""

    def phonology(self) -> Phonology:
        return load_phonology(self.phonology_file) if self.phonology_file else STANDARD_PHONOLOGY

    def lexicon(self, phonology: Phonology) -> Lexicon:
        return load_lexicon_1986(self.lexicon_file or USUAL_WORDS_1986, phonology)


def kind_of_jtrace_file(path: Path) -> str:
    """`simulation`, `lexicon` or `phonology`, by content. Empty if it is not XML."""
    if not is_xml(text := read_text(path, LIMIT_BYTES)):
        return ""
    try:
        root = read_xml(text)
    except InputError as error:
        raise InputError(error.cause, path, error.line) from None
    if root.first("script") or root.first("parameters"):
        return "simulation"
    return "phonology" if root.first("phoneme") else "lexicon"


def load_script(file: str | os.PathLike[str], lexicon_given: bool = False) -> JtraceScript:
    """With `lexicon_given`, the caller has a lexicon, and the file need not."""
    path = Path(file)
    text = read_text(path, LIMIT_BYTES)
    try:
        if not is_xml(text):
            raise InputError("is not XML, as a simulation of jTRACE's is")
        return _ScriptReader(path).read(read_xml(text), lexicon_given)
    except InputError as error:
        raise (error if error.path else InputError(error.cause, path, error.line)) from None


def _whole(element: XmlElement, name: str, low: int, high: int) -> int:
    text = element.text_of(name)
    if not re.fullmatch(r"[0-9]{1,9}", text) or not low <= int(text) <= high:
        cause = f"{name} must be a whole number from {low} to {high:,}, not {text!r:.40}"
        raise InputError(cause, line=element.line)
    return int(text)


def _keyword(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())


class _ScriptReader:
    def __init__(self, path: Path) -> None:
        self._path, self._repeats, self._counter = path, 1, count()
        self._simulations: list[JtraceSimulation] = []
        self._skipped: dict[str, int] = {}
        self._notes: dict[str, int | None] = {}
        self._lexicon_file: Path | None = None
        self._phonology_file: Path | None = None

    def read(self, root: XmlElement, lexicon_given: bool) -> JtraceScript:
        self._lexicon_file = self._path if root.first("lexicon") else None
        phonologies = list(root.every("phonemes"))
        self._phonology_file = self._path if phonologies else None
        for other in phonologies[1:]:
            if other.words() != phonologies[0].words():
                self._notes.setdefault("only the file's first phonology is used", other.line)
        if script := root.first("script"):
            self._follow_and_run(script.children, JtraceSimulation())
        elif parameters := root.first("parameters"):
            self._simulations.append(self._parameters(parameters, JtraceSimulation()))
        else:
            raise InputError("has no simulation in it: it may be a lexicon or a phonology")
        self._read_x()
        if not self._lexicon_file and not lexicon_given:
            self._notes["it has no lexicon, so our `1986` words stand in for jTRACE's slex"] = None
        if self._skipped:
            skipped = f"not done: {', '.join(self._skipped)}"
            self._notes[skipped] = min(self._skipped.values())
        return JtraceScript(
            " ".join(root.text_of("description").split()),
            tuple(dict.fromkeys(self._simulations)),
            self._repeats,
            self._lexicon_file,
            self._phonology_file,
            tuple(str(InputError(note, self._path, line)) for note, line in self._notes.items()),
        )

    def _read_x(self) -> None:
        phonology = self._phonology()
        for n, each in enumerate(self._simulations):
            text, *watch = map(phonology.without_x, (each.input, *each.watch))
            if text != each.input:
                self._notes.setdefault(X_NOTE, None)
            self._simulations[n] = replace(each, input=text, watch=tuple(watch))

    def _phonology(self) -> Phonology:
        return load_phonology(self._phonology_file) if self._phonology_file else STANDARD_PHONOLOGY

    def _skip(self, element: XmlElement, what: str = "") -> None:
        self._skipped.setdefault(f"{what or element.tag:.60}", element.line)

    def _run(self, now: JtraceSimulation) -> None:
        if self._simulations[-1:] != [now]:
            self._simulations.append(now)
        if len(self._simulations) > MOST_SIMULATIONS:
            raise InputError(f"a script can ask for at most {MOST_SIMULATIONS:,} simulations")

    def _follow_and_run(self, instructions: list[XmlElement], now: JtraceSimulation) -> None:
        """If the instructions show or save no simulation, the one that they end with counts."""
        shown = False
        for wrapped in instructions:
            for each in wrapped.children if wrapped.tag in _WRAPPERS else [wrapped]:
                if next(self._counter) > _MOST_INSTRUCTIONS:
                    raise InputError(f"a script can take at most {_MOST_INSTRUCTIONS:,} steps")
                if each.tag == "iterate":
                    shown |= self._iterate(each, now)
                    continue
                for action in each.children if each.tag == "action" else [each]:
                    if _OUTPUT.match(action.tag):
                        self._run(now)
                        shown = True
                    now = self._act(action, now)
        if not shown:
            self._run(now)

    def _iterate(self, loop: XmlElement, now: JtraceSimulation) -> bool:
        body = [each for each in loop.children if each.tag in _WRAPPERS]
        looped = False
        for head in (each for each in loop.children if each.tag not in _WRAPPERS):
            for state in self._rounds(head, now):
                self._follow_and_run(body, state)
                looped = True
        return looped

    def _rounds(self, head: XmlElement, now: JtraceSimulation) -> Iterator[JtraceSimulation]:
        target = head.text_of("target-parameter")
        match head.tag:
            case "over-items-in-a-lexicon":
                for word in self._words(head):
                    yield self._set(head, now, target or "modelInput", word)
            case "over-list-of-values":
                for value in head.every("arg"):
                    yield self._set(value, now, target, " ".join(value.words()))
            case "incrementing-value" if name_1986(target):
                steps = _whole(head, "number-of-steps", 1, MOST_SIMULATIONS)
                low, high = sorted(self._number(head, target, end) for end in ("from", "to"))
                for step in range(steps):
                    value_at = round(low + (high - low) * step / max(steps - 1, 1), 12)
                    yield self._set(head, now, target, value_at)
            case "over-phoneme-continuum":
                ends = head.text_of("from"), head.text_of("to")
                steps = _whole(head, "number-of-steps", 2, 9)
                now = self._set(head, now, CONTINUUM, f"{''.join(ends)}{steps}")
                blended = now.input.replace("?", "|".join(ends))
                yield replace(now, input=blended, steps=steps if "?" in now.input else 1)
            case "over-eye-tracking-four-tuples":
                for words in head.every("four-tuple"):
                    watch = tuple(map(words.text_of, _TUPLE))
                    yield replace(
                        now, input=watch[0], watch=watch, roles=_TUPLE, strongest=0, phonemes=False
                    )
            case "just-repeat-the-same-thing":
                self._repeats = max(self._repeats, _whole(head, "repetitions", 1, MOST_SIMULATIONS))
                yield now
            case _:
                self._skip(head, f"{head.tag} {target}".strip() + " (it is run once)")
                yield now

    def _number(self, head: XmlElement, parameter: str, end: str) -> float:
        try:
            return spec_1986(parameter).check(head.text_of(end))
        except InputError as error:
            raise InputError(error.cause, line=head.line) from None

    def _words(self, head: XmlElement) -> list[str]:
        if head.first("use-a-newly-specified-lexicon") or head.first("lexeme"):
            return [each.text_of("phonology") for each in head.every("lexeme")]
        file = self._find(head) if head.first("use-a-saved-lexicon") else self._lexicon_file
        lexicon = load_lexicon_1986(file or USUAL_WORDS_1986, self._phonology())
        return list(map(spelling, lexicon.entries))

    def _find(self, holder: XmlElement) -> Path:
        """A script names its author's folders, so the file is looked for near the script."""
        name = holder.text_of("name").replace("\\", "/").rpartition("/")[2]
        here, relative = self._path.parent, holder.text_of("relative-path").strip("/\\")
        for folder in here / relative, here, here.parent / relative, here.parent / "lexicons":
            for file in folder / name, folder / f"{name}{SUFFIX}":
                if os.path.isfile(file):
                    return file
        cause = f"it needs the lexicon {name!r:.60}: put that file in the same folder"
        raise InputError(cause, line=holder.line)

    def _act(self, action: XmlElement, now: JtraceSimulation) -> JtraceSimulation:
        said = " ".join(action.words())
        match action.tag:
            case "set-parameters" | "parameters":
                return self._parameters(action.first("parameters") or action, now)
            case "set-a-parameter" if not action.first("query"):
                value = (action.first("value") or action).words()
                return self._set(action, now, action.text_of("parameter-name"), " ".join(value))
            case "set-input" if not action.first("query"):
                return replace(now, input=said, steps=1)
            case "add-silence-to-input-edges":
                return replace(now, input=f"{SILENCE}{now.input}{SILENCE}")
            case "set-cycles-per-sim":
                return replace(now, cycles=_whole(action, "cycles", 1, MOST_CYCLES_1986))
            case "load-lexicon":
                if self._simulations and self._find(action) != self._lexicon_file:
                    self._skip(action, "load-lexicon after the first simulation")
                else:
                    self._lexicon_file = self._find(action)
            case "set-lexicon" if action.first("lexicon"):
                pass
            case "new-window" | "set-root-directory" | "description":
                pass
            case _:
                return self._analysis(action, now)
        return now

    def _analysis(self, action: XmlElement, now: JtraceSimulation) -> JtraceSimulation:
        """One setting of the graph, or all of them at once."""
        known = (
            "analysis-settings set-graph-domain set-content-type set-choice-type set-watch-type"
            " set-watch-items set-watch-top-n set-analysis-type set-alignment set-k-value"
        )
        if action.tag not in known.split():
            self._skip(action, action.tag + " with a query" * bool(action.first("query")))
            return now
        if action.first("query"):
            self._skip(action, f"the queries in {action.tag}")
            return now
        for each in action.walk():
            # A choice is written as an element's name, or as its text.
            word = _keyword(
                each.text if each.tag in ("type", "domain", "choice-type") else each.tag
            )
            if word in _RULES:
                now = replace(now, readout=now.readout._replace(rule=_RULES[word]))
            elif word in ("words", "phonemes"):
                now = replace(now, phonemes=word == "phonemes")
            elif word in ("activations", "responseprobabilities"):
                now = replace(now, probabilities=word != "activations")
            elif word in ("normal", "forced"):
                now = replace(now, forced=word == "forced")
            elif word in ("watchspecified", "watchtopn"):
                now = replace(now, strongest=(now.strongest or 10) * (word == "watchtopn"))
            elif word == "n":
                now = replace(now, strongest=_whole(each, "n", 1, 1000))
            elif word == "alignment":
                at = _whole(each, "alignment", 0, 1000)
                now = replace(now, readout=now.readout._replace(slice=at))
            elif word in ("k", "exponent"):
                now = replace(now, k=_whole(each, word, 0, 200))
            elif each.tag == "type" or word == "competitionindex":
                self._skip(each, each.text.strip() or each.tag)
        if watch := tuple(each.text.strip() for each in action.every("text")):
            now = replace(now, watch=watch, roles=())
        return now

    def _parameters(self, holder: XmlElement, now: JtraceSimulation) -> JtraceSimulation:
        """Those that it leaves out go back to their defaults."""
        now = replace(now, parameters=Parameters1986())
        for each in holder.children:
            if "param" in each.tag:
                values = [part.text.strip() for part in each.children if part.tag != "name"]
                now = self._set(each, now, each.text_of("name"), " ".join(values))
            elif each.tag not in ("lexicon", "phonology"):
                self._skip(each)
        return now

    def _set(
        self, place: XmlElement, now: JtraceSimulation, name: str, value: str | float
    ) -> JtraceSimulation:
        plain = name.lower()
        if plain == "modelinput":
            return replace(now, input=str(value), steps=1)
        if name_1986(name):
            if name_1986(name) == CONTINUUM and value == "null":
                value = ""
            try:
                return replace(now, parameters=now.parameters.with_values({name: value}))
            except InputError as error:
                raise InputError(error.cause, line=place.line) from None
        if plain.startswith("spreadscale"):
            if not all(re.fullmatch(r"1([.,]0*)?", each) for each in str(value).split()):
                self._skip(place, "spreadScale other than 1")
        # jTRACE does not heed its switches either: a mechanism is on when its value is not 0.
        elif plain not in ("user", "datetime", "comment") and not _SWITCH.fullmatch(plain):
            self._skip(place, f"the parameter {name}")
        return now
