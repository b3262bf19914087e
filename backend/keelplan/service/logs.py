"""Structured loggers that write through `logging`, and so never to a command's standard output."""

import logging

import structlog


def get_log(name: str) -> structlog.stdlib.BoundLogger:
    log: structlog.stdlib.BoundLogger = structlog.wrap_logger(logging.getLogger(name))
    return log
