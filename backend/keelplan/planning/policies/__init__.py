"""Ways of choosing work other than the paper's program, and how a plan compares with them."""
