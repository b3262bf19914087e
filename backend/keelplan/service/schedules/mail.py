"""Sending each firing's e-mail through the user's SMTP server, once its job has ended."""

import smtplib
import ssl
from datetime import datetime, timedelta
from email.message import EmailMessage

from sqlalchemy import select, update

from keelplan.service.jobs.tables import JobRow
from keelplan.service.logs import get_log
from keelplan.service.schedules.letter import write_letter
from keelplan.service.schedules.settings import ScheduleSettings
from keelplan.service.schedules.tables import FiringRow, MailStatus
from keelplan.service.store.database import Store

log = get_log(__name__)

MOST_ATTEMPTS = 6
FIRST_RETRY = timedelta(minutes=2)
TIMEOUT_SECONDS = 15
NO_SERVER = "No mail server is set. Ask an administrator to set KEELPLAN_SMTP_HOST."


def send_due_mail(
    store: Store, settings: ScheduleSettings, moment: datetime, site: str | None = None
) -> None:
    """Stops at the first failure, so that a silent server cannot hold up the schedules for long."""
    query = select(FiringRow).outerjoin(JobRow).where(FiringRow.mail_status == "pending")
    ended = JobRow.id.is_(None) | JobRow.finished_at.is_not(None)
    with store.session() as session:
        due = session.scalars(query.where(ended, FiringRow.mail_after <= moment)).all()
    for firing in due:
        if firing.outcome == "started" and (not firing.job or firing.job.status == "cancelled"):
            _settle(store, firing, "none")
        elif not settings.smtp_host:
            _settle(store, firing, "failed", NO_SERVER)
        elif _take(store, firing, moment) and not _attempt(store, settings, firing, site):
            return


def _take(store: Store, firing: FiringRow, moment: datetime) -> bool:
    """Only one scheduler gets an attempt. If it dies, the next is already timed."""
    attempts = firing.mail_attempts
    take = update(FiringRow).filter_by(id=firing.id, mail_attempts=attempts, mail_status="pending")
    take = take.values(mail_attempts=attempts + 1, mail_after=moment + FIRST_RETRY * 3**attempts)
    with store.transaction() as session:
        return session.scalar(take.returning(FiringRow.id)) is not None


def _attempt(store: Store, settings: ScheduleSettings, firing: FiringRow, site: str | None) -> bool:
    with store.session() as session:
        letter = write_letter(session, firing, settings.smtp_from or "", site)
    try:
        refused = _send(settings, letter)
    except (OSError, ValueError) as error:
        log.warning("e-mail not sent", firing_id=firing.id, cause=str(error))
        last = firing.mail_attempts + 1 >= MOST_ATTEMPTS
        _settle(store, firing, "failed" if last else "pending", str(error)[:500])
        return False
    _settle(store, firing, "sent", f"Refused for {', '.join(refused)}." if refused else None)
    return True


def _send(settings: ScheduleSettings, letter: EmailMessage) -> list[str]:
    """Returns the recipients that the server turned down, if it took the others."""
    host, port, context = settings.smtp_host or "", settings.smtp_port, ssl.create_default_context()
    if settings.smtp_security == "tls":
        server: smtplib.SMTP = smtplib.SMTP_SSL(
            host, port, timeout=TIMEOUT_SECONDS, context=context
        )
    else:
        server = smtplib.SMTP(host, port, timeout=TIMEOUT_SECONDS)
    with server:
        if settings.smtp_security == "starttls":
            server.starttls(context=context)
        if settings.smtp_user:
            server.login(settings.smtp_user, settings.smtp_password or "")
        return list(server.send_message(letter))


def _settle(store: Store, firing: FiringRow, status: MailStatus, error: str | None = None) -> None:
    with store.transaction() as session:
        settle = update(FiringRow).filter_by(id=firing.id)
        session.execute(settle.values(mail_status=status, mail_error=error))
