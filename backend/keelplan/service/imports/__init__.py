"""Taking files into an airport: preview, commit and undo. And writing its records out again."""

JOB_KINDS = {"import": "job"}
