"""What every page needs: its caller and airport, templates, forms, tables and static files."""
