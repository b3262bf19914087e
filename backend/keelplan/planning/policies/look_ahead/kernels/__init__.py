"""The compiled loops. An edit to any file here has them all compiled again."""
