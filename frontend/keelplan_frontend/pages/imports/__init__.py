"""Importing records: the upload, the preview with its questions, and what came of it."""
