"""Flags that several commands share, declared once."""

import inspect
from collections.abc import Callable, Container
from functools import wraps
from typing import Any

Command = Callable[..., None]


def flag_group(
    name: str, build: Callable[..., object], without: Container[str] = ()
) -> Callable[[Command], Command]:
    """A decorator: the command's parameter `name` is what `build` makes of its own parameters."""
    flags = {n: p for n, p in inspect.signature(build).parameters.items() if n not in without}

    def decorate(command: Command) -> Command:
        own = (p for p in inspect.signature(command).parameters.values() if p.name != name)
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *flags.values())]

        @wraps(command)
        def with_flags(**given: Any) -> None:
            built = build(**{flag: given.pop(flag) for flag in flags})
            command(**{name: built}, **given)

        vars(with_flags)["__signature__"] = inspect.Signature(parameters)
        with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_flags

    return decorate
