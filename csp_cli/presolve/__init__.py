"""Passes from a flat model to a simpler one."""

from enum import Enum

from csp_cli.flat.model import FlatModel
from csp_cli.model.budget import Budget
from csp_cli.model.results import Statistics


class Keeps(Enum):
    EVERY_SOLUTION = "every solution"
    SOME_OPTIMUM = "some optimum"


def presolve(flat: FlatModel, keeps: Keeps, budget: Budget) -> tuple[FlatModel, Statistics]:
    return flat, {}
