"""Compile every kernel, so that the tests' processes do not each compile the same kernels."""

import contextlib
import io
import tempfile

from xtrace.cli import main
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import RECOGNIZERS

EXAMPLES = RESOURCES / "examples"

with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
    main(["compile"])
    main(["align", str(EXAMPLES), "--out", folder])
    for name in RECOGNIZERS:
        main(["recognize", str(EXAMPLES / "authenticate.flac"), "--recognizer", name])
