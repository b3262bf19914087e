"""Frozen data holds tuples, but a list is what one types in a notebook."""

from dataclasses import fields
from typing import Any


def freeze_lists(data: Any) -> None:
    """For a frozen dataclass's `__post_init__`."""
    for field in fields(data):
        if isinstance(value := getattr(data, field.name), list):
            object.__setattr__(data, field.name, tuple(value))
