"""Training the rival recognizers' own models. A module's function imports torch only if it must."""

import importlib

from xtrace.errors import InputError
from xtrace.recognizers.own_model import OwnModel
from xtrace.training.events import MISSING_TORCH, Tell
from xtrace.training.request import TrainingRequest

TRAINERS = {
    "summit": "summit",
    "pnn": "pnn",
    "crad": "pnn",
    "hmm-ann": "hmm_ann",
    "associative": "associative",
}
"""For each recognizer, the module here whose `train(recognizer, request, tell)` makes its model."""


def train_recognizer(recognizer: str, request: TrainingRequest, tell: Tell) -> OwnModel:
    try:
        module = importlib.import_module(f"{__name__}.{TRAINERS[recognizer]}")
        model: OwnModel = module.train(recognizer, request, tell)
    except ModuleNotFoundError as error:
        if error.name == "torch":
            raise InputError(MISSING_TORCH) from None
        raise
    return model
