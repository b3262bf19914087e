"""What the commands that fit a model share: their options and their inputs."""

from datetime import date
from typing import Annotated, Literal

import typer

from keelplan.deterioration.model import FitMethod, Model
from keelplan.deterioration.pooling import pool_models
from keelplan.files.model_json import read_model
from keelplan.network.dates import PartialDate
from keelplan.notices import InputError

MethodOption = Annotated[
    FitMethod, typer.Option(help="interval: the exact likelihood. midpoint: the paper's rule.")
]
PriorOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="none|ordinary|published|FILE",
        help="What to shrink the estimates towards; several model files are pooled. "
        "Default: ordinary under an airport preset; else published, or none for midpoint.",
    ),
]
CovariateOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COLUMN",
        help="A column of facilities.csv to consider; repeat for more, or give none. "
        "Default: all that could be causes.",
    ),
]


def read_date(text: str, option: str) -> date:
    """A month or a year stands for its first day."""
    try:
        return PartialDate.parse(text.strip()).first_day
    except ValueError:
        message = f"{text[:40]!r} is not a date. Write it as 2030-01-01."
        raise InputError.single("not_a_date", message, column=option) from None


def read_covariates(names: list[str] | None) -> list[str] | None:
    return [] if names == ["none"] else names or None


def read_prior(
    names: list[str] | None, min_pci: tuple[int, ...]
) -> Model | Literal["published", "ordinary", "none"] | None:
    if not names:
        return None
    if names == ["published"]:
        return "published"
    if names == ["ordinary"]:
        return "ordinary"
    if names == ["none"]:
        return "none"
    models = [read_model(name) for name in names]
    return models[0] if len(models) == 1 else pool_models(models, min_pci)
