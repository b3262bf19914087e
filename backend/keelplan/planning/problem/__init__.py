"""A scenario's rules as arrays, which every way of deciding reads."""
