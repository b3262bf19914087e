"""Stored plans: reading, comparing and adopting them."""
