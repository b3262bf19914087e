"""From a scenario and a model to a plan."""
