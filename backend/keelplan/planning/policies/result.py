"""The types of comparisons, which `keelplan.planning.result` defines."""

from keelplan.planning.result import (
    Comparison,
    Difference,
    Outcome,
    RiskShortfall,
    RiskTarget,
    Verdict,
)

__all__ = ["Comparison", "Difference", "Outcome", "RiskShortfall", "RiskTarget", "Verdict"]
