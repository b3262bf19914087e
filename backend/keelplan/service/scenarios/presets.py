"""The presets: as the API lists them, and as an airport's new scenario starts from them."""

from typing import Any, Self

from pydantic import BaseModel, Field

from keelplan.files.scenario_document import scenario_to_dict
from keelplan.network.records import Network
from keelplan.planning.presets import TITLES, preset_scenario
from keelplan.planning.problem.default_actions import with_default_actions
from keelplan.planning.scenario import Preset, Scenario


class PresetOut(BaseModel):
    name: Preset = Field(description="What a scenario gives as its `preset`.")
    title: str
    scenario: dict[str, Any] = Field(
        description="Its values, as the keys of scenario.toml. It starts next year, with no budget."
    )

    @classmethod
    def of(cls, preset: Preset, start_year: int) -> Self:
        scenario = preset_scenario(preset, start_year)
        return cls(name=preset, title=TITLES[preset], scenario=scenario_to_dict(scenario))


def starting_scenario(preset: Preset, start_year: int, network: Network) -> Scenario:
    """With the treatments that a plan would lend to the airport's other surfaces written out."""
    return with_default_actions(preset_scenario(preset, start_year), network)[0]
