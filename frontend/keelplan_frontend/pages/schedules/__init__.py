"""Scheduled re-planning, and what each new plan changed."""
