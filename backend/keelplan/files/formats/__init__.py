"""Each file format, opened into grids of cells. Nothing here knows what a column means."""
