"""Who may do what: users, roles, sign-ins and API tokens."""
