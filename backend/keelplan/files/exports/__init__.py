"""Records written out in forms that read back unchanged."""
