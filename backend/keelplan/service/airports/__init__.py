"""Stored airports with their facilities, inspections and work."""
