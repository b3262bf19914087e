"""One log format for Keelplan and its libraries, with request and job ids on each line."""

import logging
import sys

import structlog
from structlog.typing import Processor

from keelplan.service.operations.settings import OperationsSettings

QUIET_LIBRARIES = ("alembic", "celery", "kombu", "numba", "uvicorn")


def configure_logs(process: str) -> None:
    """Send every logger to standard error, as text or as one JSON object a line."""
    settings = OperationsSettings.load()
    context: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        lambda _logger, _level, event: {**event, "process": process},
    ]
    structlog.configure(
        processors=[*context, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=context,
            processors=[
                structlog.stdlib.ProcessorFormatter.remove_processors_meta,
                structlog.processors.format_exc_info,
                _renderer(settings.log_format),
            ],
        )
    )
    logging.basicConfig(handlers=[handler], level=settings.log_level.upper(), force=True)
    logging.captureWarnings(True)
    for name in QUIET_LIBRARIES:
        logging.getLogger(name).setLevel(logging.WARNING)


def _renderer(log_format: str) -> Processor:
    if log_format == "json":
        return structlog.processors.JSONRenderer()
    return structlog.dev.ConsoleRenderer(
        colors=False,
        pad_event_to=0,
        pad_level=False,
        repr_native_str=True,
        exception_formatter=structlog.dev.plain_traceback,
    )
