"""The simple rules that engineers follow, which are the rivals of every plan."""
