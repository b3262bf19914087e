"""The pages. Each module here that has a `router` is served, and its `SIDEBAR` is shown."""
