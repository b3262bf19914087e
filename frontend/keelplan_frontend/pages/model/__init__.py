"""The deterioration model: what it says, the evidence for it, and fitting it."""
