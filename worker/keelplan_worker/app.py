"""The Celery application."""

from typing import Any

from celery import Celery

from keelplan.service.jobs.broker import QUEUE, broker_url, is_embedded, transport_options
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.settings import Settings


def create_app(settings: Settings, timings: JobSettings) -> Any:
    embedded = is_embedded(settings)
    options = transport_options(settings)
    if not embedded:
        options["visibility_timeout"] = timings.visibility_timeout_seconds
    app = Celery("keelplan", broker=broker_url(settings))
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        accept_content=["json"],
        broker_transport_options=options,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A busy worker leaves the wake-up to an idle one.
        worker_disable_prefetch=not embedded,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
