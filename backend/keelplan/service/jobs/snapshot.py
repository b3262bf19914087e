"""What a job computes from, frozen when it is submitted so that later edits cannot change it."""

from dataclasses import dataclass
from functools import cache
from typing import Self

from pydantic import TypeAdapter

from keelplan.deterioration.model import Model
from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.network.records import Network
from keelplan.planning.scenario import Scenario
from keelplan.service.jobs.documents import pack, unpack

FORMAT_VERSION = 1
_UNUSED = {"inspections": {"__all__": {"distresses"}}}


@dataclass(frozen=True, slots=True)
class Snapshot:
    network: Network
    scenario: Scenario
    model: Model | None = None
    """None if the job is to fit one."""
    prior: Model | None = None
    """What such a fit shrinks towards, if not the published model."""

    def to_bytes(self) -> bytes:
        network = _networks().dump_python(
            self.network, mode="json", exclude=_UNUSED, exclude_defaults=True
        )
        return pack(
            {
                "version": FORMAT_VERSION,
                "network": network,
                "scenario": scenario_to_dict(self.scenario),
                "model": self.model and model_to_dict(self.model),
                "prior": self.prior and model_to_dict(self.prior),
            }
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        document = unpack(data)
        return cls(
            _networks().validate_python(document["network"]),
            scenario_from_dict(document["scenario"]),
            model_from_dict(document["model"]) if document["model"] else None,
            model_from_dict(document["prior"]) if document["prior"] else None,
        )


def prior_in(data: bytes) -> Model | None:
    """Without the cost of rebuilding the snapshot's records."""
    prior = unpack(data)["prior"]
    return model_from_dict(prior) if prior else None


@cache
def _networks() -> TypeAdapter[Network]:
    return TypeAdapter(Network)
