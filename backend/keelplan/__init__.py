"""Keelplan: maintenance and rehabilitation plans for airport pavement."""

__version__ = "0.2.0.dev0"
