"""Stored scenarios and models, and which of them an airport plans with by default."""
