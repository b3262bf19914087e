"""Plans and models as a reader needs them: sentences and table rows, for pages and reports."""
