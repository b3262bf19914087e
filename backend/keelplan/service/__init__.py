"""All that needs a database. Each folder is a domain, or something that domains share."""
