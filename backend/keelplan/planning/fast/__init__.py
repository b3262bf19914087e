"""The paper's program by decomposition: the same answers, hundreds of times sooner."""
