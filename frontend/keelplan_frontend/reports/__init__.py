"""A plan as a file for people: a page that prints, a workbook and a plain table."""
