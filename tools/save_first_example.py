"""Save the run of the first example, which the window plays while it compiles the network.

    python tools/save_first_example.py

The manual shows it as a page. Run it after a change to the default model, the default parameters
or the network.
"""

from pathlib import Path

from xtrace.cli import main
from xtrace.gui.models.examples import SAVED_FIRST_EXAMPLE, sentences

main(["recognize", str(sentences()[0]), "--save-run", str(SAVED_FIRST_EXAMPLE)])
main(
    [
        "export",
        str(SAVED_FIRST_EXAMPLE),
        "--to",
        str(Path(__file__).parents[1] / "docs/example.html"),
    ]
)
