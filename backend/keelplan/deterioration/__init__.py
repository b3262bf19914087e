"""From histories to duration models, transition probabilities and forecasts."""
