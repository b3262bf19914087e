"""From the rows of several tables to one set of facilities, inspections and work."""
