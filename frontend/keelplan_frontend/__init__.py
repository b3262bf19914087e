"""The dashboard: pages, figures, templates and static files."""
