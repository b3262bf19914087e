"""The airfield map, for pages and reports: where facilities are drawn, and in which colours."""
