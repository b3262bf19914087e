"""A policy that prices each branch's risk, and learns by simulation what a choice leads to."""
