"""Makes a site of the manual, which is written to be read in the window and on GitHub too."""

import os
from pathlib import Path

from mkdocs.structure.files import File

from xtrace.gui.models import manual

MODEL_CARD = "../resources/models/README.md"
"""It lies beside the models, and the site can hold only what is under docs/."""
IN_SITE = "model-card.md"


def on_config(config):
    def name(place):
        path = Path(os.path.relpath(place.page, manual.FOLDER)).as_posix()
        return path.replace(MODEL_CARD, IN_SITE)

    parts = manual.contents().items()
    config.nav = [
        {"Contents": "index.md"},
        *({heading: [{place.title: name(place)} for place in pages]} for heading, pages in parts),
    ]


def on_files(files, config):
    card = (manual.FOLDER / MODEL_CARD).read_text("utf-8")
    files.append(File.generated(config, IN_SITE, content=card.replace("../../docs/", "")))


def on_page_markdown(markdown, **_):
    return manual.with_plain_bars(markdown).replace(MODEL_CARD, IN_SITE)
