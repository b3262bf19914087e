"""The REST application, and what all its routes and pages share."""
