"""The manual's pages, as they are installed with the program: their order, text and search."""

import os
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from xtrace.paths import RESOURCES

FOLDER = RESOURCES.parent / "docs"
WORKSPACE_PAGES = {
    "listen": "listening.md",
    "mark": "marking.md",
    "record": "training.md#record-your-voice",
    "train": "training.md#train-a-model",
    "experiment": "experiments.md",
    "compare": "comparing.md",
}
_HEADING = re.compile(r"^#{1,3} (.+)", re.MULTILINE)
_CODE_BLOCK = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Place:
    """A page, or one section of it."""

    title: str
    page: Path
    anchor: str = ""


def anchor_of(heading: str) -> str:
    """As the manual's site and GitHub make it."""
    return re.sub(r"[^\w -]", "", heading).strip().lower().replace(" ", "-")


def with_plain_bars(markdown: str) -> str:
    """GitHub needs a backslash before a bar in a table's code. Qt and MkDocs would show it."""
    return re.sub(r"`[^`\n]*`", lambda code: code[0].replace("\\|", "|"), markdown)


def follow(link: str, source: Path = FOLDER / "index.md") -> Place:
    """Where a link leads that stands on the page `source`."""
    path, _, anchor = link.partition("#")
    return Place("", Path(os.path.normpath(source.parent / path)) if path else source, anchor)


@cache
def contents() -> dict[str, list[Place]]:
    """The pages under each heading of the first page, which lists them all."""
    _, _, _, *parts = _HEADING.split((FOLDER / "index.md").read_text("utf-8"))
    return {
        heading: [
            Place(title, follow(link).page)
            for title, link in re.findall(r"^- \[(.+?)\]\((.+?)\)", text, re.MULTILINE)
        ]
        for heading, text in zip(parts[::2], parts[1::2], strict=True)
    }


def search(words: str) -> list[Place]:
    """The sections that hold all the words. Those with them in their heading come first."""
    sought, found = words.casefold().split(), []
    for page in (page for pages in contents().values() for page in pages):
        text = _CODE_BLOCK.sub(lambda code: code[0].replace("#", ""), page.page.read_text("utf-8"))
        _, *parts = _HEADING.split(text)
        for heading, body in zip(parts[::2], parts[1::2], strict=True):
            counts = [f"{heading} {body}".casefold().count(word) for word in sought]
            if all(counts):
                title = page.title if heading == parts[0] else f"{heading} ({page.title})"
                rank = sum(word in heading.casefold() for word in sought), sum(counts)
                found.append((rank, Place(title.replace("`", ""), page.page, anchor_of(heading))))
    return [place for _, place in sorted(found, key=lambda hit: hit[0], reverse=True)]
