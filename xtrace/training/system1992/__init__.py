"""Training the 1992 report's front ends."""

from xtrace.training.system1992.trainers import make_trainer

__all__ = ["make_trainer"]
