"""The database: connections, column types, migrations and lists."""
