"""A stored airport's condition, read in bulk and kept until its records change."""
