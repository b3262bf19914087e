"""Starting, following, reading, adopting and comparing plans."""
