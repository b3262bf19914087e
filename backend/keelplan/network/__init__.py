"""An airport's pavement and its records, as plain frozen data."""
