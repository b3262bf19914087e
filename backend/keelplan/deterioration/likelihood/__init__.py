"""How likely a life's records are, and the derivatives of that."""
