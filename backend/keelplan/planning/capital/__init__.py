"""The capital programme: the plan's major work as dated projects."""
