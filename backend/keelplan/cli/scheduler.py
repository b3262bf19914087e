"""`keelplan scheduler`."""

from keelplan.cli.launch import SCHEDULER, become


def scheduler() -> None:
    """Fire schedules as they fall due. A second scheduler is harmless: each firing happens once."""
    become("scheduler", SCHEDULER)
