"""From a life's last rating to its future."""
