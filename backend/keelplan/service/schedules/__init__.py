"""Re-planning at set times, or when new records arrive."""
