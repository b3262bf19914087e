"""Whether a model's durations are like those of pavement."""

import math
from collections.abc import Iterator

from keelplan.deterioration.model import Duration, Model
from keelplan.network.records import Network
from keelplan.notices import Notice

_PLAUSIBLE_YEARS = (0.5, 150.0)
_PLAUSIBLE_SHAPES = (0.5, 10.0)


def implausible_duration(
    model: Model, duration: Duration, network: Network, remedy: str
) -> Iterator[Notice]:
    """Over all facilities, as one with no history may have a covariate far out of range."""
    columns = ("surface", *model.columns)
    patterns = {
        tuple(map(facility.covariates.get, columns)): facility
        for facility in sorted(network.facilities, key=lambda facility: facility.facility_id)
        if facility.surface in duration.surfaces
    }
    for facility in patterns.values():
        weibull = model.weibull(duration.state, facility.covariates)
        median = weibull.scale * math.log(2) ** (1 / weibull.shape)
        if not (
            _PLAUSIBLE_YEARS[0] < median < _PLAUSIBLE_YEARS[1]
            and _PLAUSIBLE_SHAPES[0] < weibull.shape < _PLAUSIBLE_SHAPES[1]
        ):
            yield Notice(
                "implausible_duration",
                f"For {facility.facility_id}, the median stay in state {duration.state} "
                f"is {median:.3g} years with a shape of {weibull.shape:.2g}, which is unlike "
                f"pavement. {remedy}",
            )
            return
