"""The samples that can be loaded, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Literal

from keelplan.files.folder import Folder
from keelplan.sample.airport import SAMPLE_CODE, SAMPLE_NAME, sample_airport
from keelplan.sample.regional.airport import REGIONAL_CODE, REGIONAL_NAME, regional_airport

SampleName = Literal["regional", "ohare"]


@dataclass(frozen=True, slots=True)
class Sample:
    code: str
    title: str
    description: str
    make: Callable[[date], Folder]
    """From today's date."""


SAMPLES: dict[SampleName, Sample] = {
    "regional": Sample(
        REGIONAL_CODE,
        REGIONAL_NAME,
        "A whole invented airfield, much of it worn. Its plan gets the most from a short budget.",
        regional_airport,
    ),
    "ohare": Sample(
        SAMPLE_CODE,
        SAMPLE_NAME,
        "Seven runways like O'Hare's. Its plan holds a high standard at the least cost.",
        sample_airport,
    ),
}
"""The demo opens on the first."""
