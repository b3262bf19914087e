"""Forecasts of a stored airport, and the evidence for trusting them."""
