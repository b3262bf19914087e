"""Stored plans: reading, comparing and adopting them."""

JOB_KINDS = {"plan": "job"}
