"""The database: connections, column types, migrations, lists and backups."""
