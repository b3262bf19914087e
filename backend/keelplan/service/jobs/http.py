"""What the routes of every domain that starts jobs have in common."""

import gzip
from typing import Annotated

from fastapi import Header, Request, Response

from keelplan.service.api.problems import API_PREFIX
from keelplan.service.jobs.schemas import Job
from keelplan.service.jobs.tables import JobRow

IdempotencyKey = Annotated[
    str | None,
    Header(max_length=200, description="Repeating a request with the same key makes one job."),
]


def accepted(job: JobRow, response: Response) -> Job:
    """The body of a 202, whose `Location` is the job's address."""
    response.headers["Location"] = f"{API_PREFIX}/jobs/{job.id}"
    return Job.of(job)


def packed_json(request: Request, data: bytes) -> Response:
    """Send stored JSON without parsing it, and still compressed to a client that can take that."""
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" in (part.strip() for part in request.headers.get("accept-encoding", "").split(",")):
        headers["Content-Encoding"] = "gzip"
    else:
        data = gzip.decompress(data)
    return Response(data, headers=headers, media_type="application/json")
