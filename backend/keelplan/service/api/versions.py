"""A record's version as its `ETag`, and `If-Match` to edit only that version."""

from dataclasses import dataclass
from typing import Annotated, TypeVar
from urllib.parse import quote

from fastapi import Depends, Header, Request, Response

from keelplan.service.api.bodies import RecordBody, Shown

Out = TypeVar("Out", bound=Shown)
_NO_SUCH_VERSION = 0


@dataclass(frozen=True, slots=True)
class Exchange:
    """One request about one record, and the headers of its answer."""

    request: Request
    response: Response
    if_match: str

    @property
    def whole(self) -> bool:
        """PUT replaces a record; PATCH changes the fields that it names."""
        return self.request.method == "PUT"

    def seen(self, body: RecordBody | None = None) -> int | None:
        """The version that the caller last saw, if they say."""
        if self.if_match in ("", "*"):
            return body.version if body else None
        # A proxy that compresses turns "3" into W/"3".
        tag = self.if_match.removeprefix("W/").strip('"')
        return int(tag) if tag.isdecimal() and len(tag) < 12 else _NO_SUCH_VERSION

    def answer(self, record: Out) -> Out:
        self.response.headers["ETag"] = f'"{record.version}"'
        return record

    def created(self, record: Out, key: str | None = None) -> Out:
        name = quote(key or str(record.id), safe="")
        self.response.headers["Location"] = f"{self.request.url.path}/{name}"
        return self.answer(record)


async def _exchange(
    request: Request,
    response: Response,
    if_match: Annotated[str, Header(description="In an edit: the ETag that you last saw.")] = "",
) -> Exchange:
    return Exchange(request, response, if_match.strip())


Versions = Annotated[Exchange, Depends(_exchange)]
