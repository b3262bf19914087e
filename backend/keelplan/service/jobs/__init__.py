"""Work that is too slow for a request. The database is the truth; the broker wakes workers."""
