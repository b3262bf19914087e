"""The large parts of a job, kept apart from its row so that listing and polling stay quick."""

import gzip
from enum import StrEnum
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from keelplan.service.jobs.tables import JobDocumentRow
from keelplan.service.store.columns import read_json, write_json


class Document(StrEnum):
    INPUTS = "inputs"
    PREVIEW = "preview"
    RESULT = "result"


def pack(value: Any) -> bytes:
    """Compressed JSON."""
    return gzip.compress(write_json(value).encode(), compresslevel=1, mtime=0)


def unpack(data: bytes) -> Any:
    return read_json(gzip.decompress(data))


def read_document(session: Session, job_id: int, name: Document) -> bytes | None:
    return session.scalar(select(JobDocumentRow.data).filter_by(job_id=job_id, name=name))


def write_document(session: Session, job_id: int, name: Document, data: bytes) -> None:
    delete_document(session, job_id, name)
    session.add(JobDocumentRow(job_id=job_id, name=name, data=data))


def delete_document(session: Session, job_id: int, name: Document) -> None:
    session.execute(delete(JobDocumentRow).filter_by(job_id=job_id, name=name))
