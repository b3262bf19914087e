"""Futures under any way of deciding, and their statistics."""
