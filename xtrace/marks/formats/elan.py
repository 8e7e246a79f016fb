"""ELAN's `.eaf`. A tier that depends on another is read with the times that it inherits."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from xtrace.errors import InputError
from xtrace.marks.formats import elan_links, fitting, rows
from xtrace.marks.tiers import FileDialect, Mark, Marks, Tier

ROOT = "ANNOTATION_DOCUMENT"
_SCHEMA = "http://www.mpi.nl/tools/elan/EAFv3.0.xsd"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CONSTRAINTS = ("Time_Subdivision", "Symbolic_Subdivision", "Symbolic_Association", "Included_In")
_UNREAD = {
    "HEADER/MEDIA_DESCRIPTOR[2]": "only one of its links to media is kept",
    "TIER[@PARENT_REF]": "which tier depends on which is no part of a mark",
    "TIER[@PARTICIPANT]": "its tiers' participants are no part of a mark",
    "CONTROLLED_VOCABULARY": "its controlled vocabularies are no marks",
}

Span = tuple[float, float]


def read(text: str, path: Path) -> Marks:
    if "<!ENTITY" in text:
        raise InputError("an ELAN file cannot declare entities", path)
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        cause = f"is not well-formed XML: {str(error).partition(':')[0]}"
        raise InputError(cause, path, error.position[0]) from None
    header = root.find("HEADER")
    if header is not None and header.get("TIME_UNITS", "milliseconds") != "milliseconds":
        raise InputError("counts time in video frames: save it again in ELAN", path)
    warnings: list[str] = []
    spans, guessed = _spans(root, path)
    if guessed:
        warnings.append("annotations with no times of their own share their parent's, as proposals")
    recording, origin = elan_links.read_link(root, path, warnings)
    tiers, untimed = [], 0
    for tier in root.iterfind("TIER"):
        marks = []
        for annotation in tier.iterfind("ANNOTATION/*"):
            if (span := spans.get(annotation)) is None:
                untimed += 1
            else:
                start, end = (round(time + origin, 9) for time in span)
                label = annotation.findtext("ANNOTATION_VALUE") or ""
                marks.append(Mark(start, end, label, 0.0 if annotation in guessed else None))
        tiers.append(rows.make_tier(tier.get("TIER_ID", "labels"), marks))
    unread = [note for place, note in _UNREAD.items() if root.find(place) is not None]
    if untimed:
        unread.append(f"{untimed} of its annotations have no times, and are passed over")
    source = FileDialect("eaf", warnings=(*warnings,), unread=(*unread,), recording=recording)
    return Marks.spanning(tiers, source)


def _spans(root: Element, path: Path) -> tuple[dict[Element, Span], set[Element]]:
    """And which are guessed: annotations that divide another with no times share its evenly."""
    times = {
        slot.get("TIME_SLOT_ID"): rows.seconds(slot.attrib["TIME_VALUE"], path, None, 1000)
        for slot in root.iterfind("TIME_ORDER/TIME_SLOT[@TIME_VALUE]")
    }
    stated, guessed = set(times), set[Element]()
    spans: dict[Element, Span] = {}
    children: dict[str | None, list[list[Element]]] = defaultdict(list)
    for tier in root.iterfind("TIER"):
        aligned = tier.findall("ANNOTATION/ALIGNABLE_ANNOTATION")
        slots = [(each.get("TIME_SLOT_REF1"), each.get("TIME_SLOT_REF2")) for each in aligned]
        following = dict(slots)
        for first in [slot for slot in following if slot in times]:
            chain = [following[first]]
            while chain[-1] not in times and chain[-1] in following:
                chain.append(following.pop(chain[-1]))
            if chain[1:] and chain[-1] in times:
                step = (times[chain[-1]] - times[first]) / len(chain)
                times |= {slot: times[first] + n * step for n, slot in enumerate(chain[:-1], 1)}
        for annotation, (first, last) in zip(aligned, slots, strict=True):
            if first in times and last in times:
                if times[last] < times[first]:
                    name = rows.shown(annotation.get("ANNOTATION_ID", ""))
                    raise InputError(f"the annotation {name} ends before it starts", path)
                spans[annotation] = times[first], times[last]
                guessed.update([] if {first, last} <= stated else [annotation])
        parts = defaultdict(list)
        for annotation in tier.iterfind("ANNOTATION/REF_ANNOTATION"):
            parts[annotation.get("ANNOTATION_REF")].append(annotation)
        for parent_id, siblings in parts.items():
            children[parent_id].append(_in_order(siblings))
        if any(siblings[1:] for siblings in parts.values()):
            guessed.update(*parts.values())
    waiting = list(spans)
    while waiting:
        start, end = spans[parent := waiting.pop()]
        for siblings in children.pop(parent.get("ANNOTATION_ID"), ()):
            edges = [start + (end - start) * n / len(siblings) for n in range(len(siblings))]
            spans.update(zip(siblings, zip(edges, [*edges[1:], end], strict=True), strict=True))
            waiting += siblings
            guessed.update(siblings if parent in guessed else ())
    return spans, guessed


def _in_order(siblings: list[Element]) -> list[Element]:
    """Each names the one before it. Their order in the file means nothing."""
    following = {each.get("PREVIOUS_ANNOTATION"): each for each in siblings}
    ordered, last = [], None
    while (each := following.pop(last, None)) is not None:
        ordered.append(each)
        last = each.get("ANNOTATION_ID")
    return ordered if len(ordered) == len(siblings) else siblings


def write(marks: Marks, path: Path, lost: list[str]) -> str:
    blanks = fitting.comes_from(marks, "eaf")  # in ELAN, an empty annotation is not a gap
    rounded = (fitting.in_milliseconds(_as_xml(tier, lost), lost, blanks) for tier in marks.tiers)
    tiers = fitting.distinct_names((t for r in rounded for t in fitting.layers(r, lost)), lost)
    fitting.note_span(marks, tiers, lost)
    root = Element(ROOT, AUTHOR="", DATE="1970-01-01T00:00:00Z", FORMAT="3.0", VERSION="3.0")
    root.set("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
    root.set("xsi:noNamespaceSchemaLocation", _SCHEMA)
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    elan_links.write_link(header, marks.source, path)
    order = SubElement(root, "TIME_ORDER")
    edges: list[tuple[int, Element, str]] = []
    for tier in tiers:
        element = SubElement(root, "TIER", LINGUISTIC_TYPE_REF="default-lt", TIER_ID=tier.name)
        for mark in tier.marks:
            annotation = SubElement(SubElement(element, "ANNOTATION"), "ALIGNABLE_ANNOTATION")
            annotation.set("ANNOTATION_ID", f"a{len(edges) // 2 + 1}")
            SubElement(annotation, "ANNOTATION_VALUE").text = mark.text
            edges.append((round(mark.start * 1000), annotation, "TIME_SLOT_REF1"))
            edges.append((round(mark.end * 1000), annotation, "TIME_SLOT_REF2"))
    for n, (time, annotation, side) in enumerate(sorted(edges, key=lambda edge: edge[0]), 1):
        SubElement(order, "TIME_SLOT", TIME_SLOT_ID=f"ts{n}", TIME_VALUE=str(time))
        annotation.set(side, f"ts{n}")
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId").text = str(len(edges) // 2)
    kind = SubElement(root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID="default-lt")
    kind.attrib |= {"GRAPHIC_REFERENCES": "false", "TIME_ALIGNABLE": "true"}
    for name in _CONSTRAINTS:
        SubElement(root, "CONSTRAINT", DESCRIPTION=name.replace("_", " "), STEREOTYPE=name)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _as_xml(tier: Tier, lost: list[str]) -> Tier:
    if not any(map(_NOT_XML.search, (tier.name, *(mark.text for mark in tier.marks)))):
        return tier
    lost.append("Characters that XML cannot hold are dropped from labels.")
    marks = tuple(replace(mark, text=_NOT_XML.sub("", mark.text)) for mark in tier.marks)
    return replace(tier, name=_NOT_XML.sub("", tier.name), marks=marks)
