"""Paged lists."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query, Request
from pydantic import BaseModel

from keelplan.service.store.columns import MAX_ID
from keelplan.service.store.listing import Listing, Window

MAX_LIMIT = 5000
Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int
    limit: int
    offset: int
    next: str | None
    """The address of the next page, or null on the last."""


@dataclass(frozen=True, slots=True)
class Pager:
    """The window that a request asks for, and how to answer it."""

    request: Request
    window: Window

    def page(self, listing: Listing[Any], show: Callable[[Any], Item]) -> Page[Item]:
        following = self.window.offset + len(listing.items)
        address = self.request.url.include_query_params(offset=following)
        return Page(
            items=[show(item) for item in listing.items],
            total=listing.total,
            limit=self.window.limit or MAX_LIMIT,
            offset=self.window.offset,
            next=f"{address.path}?{address.query}" if following < listing.total else None,
        )


async def _pager(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT)] = 100,
    offset: Annotated[int, Query(ge=0, le=MAX_ID)] = 0,
    sort: Annotated[str, Query(description="A field, with `-` before it to descend.")] = "",
) -> Pager:
    return Pager(request, Window(limit, offset, sort or None))


Paging = Annotated[Pager, Depends(_pager)]
