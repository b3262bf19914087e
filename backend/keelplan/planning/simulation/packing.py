"""Prepared plans and batches as bytes, to pass between processes of one version.

Unlike a pickle, the bytes can name nothing but this package's dataclasses.
"""

import io
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pkgutil import resolve_name
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
_OUTLINE = "outline"
_ENGINE = (
    "keelplan.planning.",
    "keelplan.deterioration.",
    "keelplan.network.",
    "keelplan.notices:",
)


def pack(value: object) -> bytes:
    arrays: dict[str, Any] = {}
    outline = json.dumps(_outline(value, arrays)).encode()
    arrays[_OUTLINE] = np.frombuffer(outline, dtype=np.uint8)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack(data: bytes, kind: type[T]) -> T:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        value = _restore(json.loads(arrays[_OUTLINE].tobytes()), arrays)
    if not isinstance(value, kind):
        raise ValueError(f"expected a packed {kind.__name__}, found {type(value).__name__}")
    return value


def _outline(value: object, arrays: dict[str, Any]) -> object:
    if isinstance(value, np.ndarray):
        arrays[name := str(len(arrays))] = value
        return ["array", name]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, range):
        return ["range", value.start, value.stop, value.step]
    if (names := _field_names(type(value))) is not None:
        parts = {name: _outline(getattr(value, name), arrays) for name in names}
        return ["dataclass", f"{type(value).__module__}:{type(value).__qualname__}", parts]
    if isinstance(value, tuple | list):
        kind = "list" if isinstance(value, list) else "tuple"
        return [kind, *(_outline(item, arrays) for item in value)]
    if isinstance(value, Mapping):
        return ["dict", *(_outline(pair, arrays) for pair in value.items())]
    return value


def _field_names(kind: type) -> list[str] | None:
    """Of a dataclass or a named tuple."""
    if is_dataclass(kind):
        return [field.name for field in fields(kind) if field.init]
    return getattr(kind, "_fields", None)


def _restore(outline: Any, arrays: Mapping[str, NDArray[Any]]) -> Any:
    match outline:
        case ["array", name]:
            return arrays[name]
        case ["range", *bounds]:
            return range(*bounds)
        case [("tuple" | "list" | "dict") as kind, *items]:
            container = {"tuple": tuple, "list": list, "dict": dict}[kind]
            return container(_restore(item, arrays) for item in items)
        case ["dataclass", name, parts]:
            found: Any = resolve_name(name) if name.startswith(_ENGINE) else None
            if not isinstance(found, type) or _field_names(found) is None:
                raise ValueError(f"{name} is not one of the engine's dataclasses")
            return found(**{field: _restore(part, arrays) for field, part in parts.items()})
    return outline
