"""Keelplan: maintenance and rehabilitation plans for airport pavement."""

__version__ = "0.1.0"
