"""What a grid means: its header, the field that each column holds, and the values in it."""
