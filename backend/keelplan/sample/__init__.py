"""The sample airports, whose records are simulated."""
