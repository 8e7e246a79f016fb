import shutil

import pytest

from xtrace.evaluation.corpus import open_corpus
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.frontend.model import load_model
from xtrace.paths import RESOURCES


@pytest.fixture
def corpus(tmp_path):
    """A copy of the examples, to change at will."""
    return shutil.copytree(RESOURCES / "examples", tmp_path / "corpus")


@pytest.fixture(scope="session")
def estimated():
    return EstimatedCorpus.from_corpus(open_corpus(RESOURCES / "examples"), load_model())
