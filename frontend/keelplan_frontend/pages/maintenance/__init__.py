"""The pavement maintenance programme that the FAA asks of federally funded airports."""
