"""The options that say how a model is fitted, shared by the commands that fit one."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from keelplan.deterioration.model import Model
from keelplan.files.model_json import read_model

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A network folder.")]
ScenarioOption = Annotated[
    Path | None, typer.Option(help="Take states and actions from this scenario.toml.")
]
PriorOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="none|published|FILE",
        help="What to shrink the estimates towards. Several model files are pooled. "
        "Default: published for the interval method, none for midpoint.",
    ),
]
CovariateOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COLUMN",
        help="A column of facilities.csv to consider; repeat for more. Default: all that suit.",
    ),
]


def read_prior(
    names: list[str] | None, min_pci: tuple[int, ...]
) -> Model | Literal["published", "none"] | None:
    match names:
        case None | []:
            return None
        case ["published"]:
            return "published"
        case ["none"]:
            return "none"
        case [path]:
            return read_model(path)
    from keelplan.deterioration.pooling import pool_models

    return pool_models([read_model(path) for path in names or ()], min_pci)
