"""One facility: its history and forecast, and the forms that correct its records."""
