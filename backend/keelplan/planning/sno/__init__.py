"""Simultaneous network optimization (SNO): the paper's program, solved literally."""
