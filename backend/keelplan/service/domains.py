"""Finds what the service's domains have in common: `tables`, `routes` and kinds of job."""

import importlib
import importlib.util
import pkgutil
from types import ModuleType

from keelplan import service


def domains() -> list[ModuleType]:
    """In alphabetical order."""
    found = pkgutil.iter_modules(service.__path__, f"{service.__name__}.")
    return [importlib.import_module(name) for name in sorted(f.name for f in found if f.ispkg)]


def domain_modules(name: str) -> list[ModuleType]:
    """Import the module `name` of each domain that has one."""
    candidates = (f"{domain.__name__}.{name}" for domain in domains())
    return [importlib.import_module(path) for path in candidates if importlib.util.find_spec(path)]
