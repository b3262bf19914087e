"""The `keelplan` command."""
