"""Comparing an answer with one written down earlier, to which fields may since have been added."""

import pytest


def shown_part(answer, shown):
    """The answer, cut down to the fields and leading items that `shown` has."""
    if isinstance(shown, dict) and isinstance(answer, dict):
        return {name: shown_part(answer.get(name), part) for name, part in shown.items()}
    if isinstance(shown, list) and isinstance(answer, list):
        return [shown_part(*pair) for pair in zip(answer, shown, strict=False)]
    is_close = isinstance(answer, float) and answer == pytest.approx(shown)
    return shown if is_close else answer
