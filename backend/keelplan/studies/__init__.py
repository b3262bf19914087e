"""Studies as jobs: frontiers, the questions of finance, and the capital programme."""
