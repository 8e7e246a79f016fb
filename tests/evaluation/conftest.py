import shutil

import pytest

from xtrace.evaluation.corpus import open_corpus
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.frontend.model import load_model
from xtrace.paths import RESOURCES


@pytest.fixture
def corpus(tmp_path):
    """A copy of the examples, with their words, to change at will."""
    corpus = shutil.copytree(RESOURCES / "examples", tmp_path / "corpus")
    shutil.copy(RESOURCES / "lexicons" / "army.txt", corpus / "words.txt")
    return corpus


@pytest.fixture(scope="session")
def estimated():
    return EstimatedCorpus.from_corpus(
        open_corpus(RESOURCES / "examples"), load_model().for_hearing("whole")
    )
