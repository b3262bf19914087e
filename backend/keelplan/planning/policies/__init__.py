"""Only a public address, kept for programs written against release 0.1."""
