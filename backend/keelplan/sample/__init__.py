"""The sample airport: a stand-in for O'Hare's runways, with a simulated history."""
