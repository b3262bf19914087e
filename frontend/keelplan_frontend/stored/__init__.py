"""What pages read from the store in bulk, kept until the records change."""
