"""Choosing a method, compiling it, and sharing its runs between processes."""
