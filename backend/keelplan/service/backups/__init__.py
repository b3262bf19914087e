"""One file that holds a whole installation, on either database."""
