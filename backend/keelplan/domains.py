"""Finds the files that the service's domains have in common, such as `tables` and `routes`."""

import importlib
import importlib.util
import pkgutil
from types import ModuleType

import keelplan

_NOT_DOMAINS = {"cli", "deterioration", "files", "network", "planning", "sample"}


def domain_modules(name: str) -> list[ModuleType]:
    """Import `keelplan.<domain>.<name>` for each domain that has one, in alphabetical order."""
    domains = sorted(info.name for info in pkgutil.iter_modules(keelplan.__path__) if info.ispkg)
    candidates = (f"keelplan.{domain}.{name}" for domain in domains if domain not in _NOT_DOMAINS)
    return [importlib.import_module(path) for path in candidates if importlib.util.find_spec(path)]
