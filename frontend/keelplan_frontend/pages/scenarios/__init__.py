"""The list of scenarios and their editor."""
