"""The counters that give rows their ids."""

from sqlalchemy import Connection, Table, func, select, text


def last_id(connection: Connection, table: Table) -> int | None:
    if (column := table.autoincrement_column) is None:
        return None
    if connection.dialect.name == "sqlite":
        query = text("SELECT seq FROM sqlite_sequence WHERE name = :name")
        counted = connection.scalar(query, {"name": table.name})
    else:
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        counted = connection.scalar(select(func.pg_sequence_last_value(sequence)))
    return max(counted or 0, connection.scalar(select(func.max(column))) or 0) or None


def continue_after(connection: Connection, table: Table, last: int | None) -> None:
    if (column := table.autoincrement_column) is None or not last:
        return
    if connection.dialect.name == "sqlite":
        values = {"name": table.name, "last": last}
        connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), values)
        connection.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :last)"), values)
    else:
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        connection.execute(select(func.setval(sequence, last)))
