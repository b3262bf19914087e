"""Sorting and paging a query, in two statements whatever its size."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Select, SQLColumnExpression, func, select
from sqlalchemy.orm import Session

from keelplan.notices import InputError

Item = TypeVar("Item")
Column = SQLColumnExpression[Any]


@dataclass(frozen=True, slots=True)
class Window:
    """Which part of a list is wanted. `sort` is a key such as `pci`, or `-pci` for descending."""

    limit: int | None = 100
    offset: int = 0
    sort: str | None = None


EVERYTHING = Window(limit=None)


@dataclass(frozen=True, slots=True)
class Listing(Generic[Item]):
    items: list[Item]
    total: int
    window: Window


def list_rows(
    session: Session,
    query: Select[Any],
    window: Window,
    sorts: Mapping[str, Column] | None = None,
) -> Listing[Any]:
    """One window of a query, whose own order must be total: it is the default, and breaks ties.

    The items are rows if the query selects several things, and the thing itself if one.
    """
    total = session.scalar(select(func.count()).select_from(query.order_by(None).subquery()))
    if window.sort:
        query = _sorted(query, window.sort, sorts or {})
    result = session.execute(query.limit(window.limit).offset(window.offset))
    items = result.scalars() if len(query.column_descriptions) == 1 else result
    return Listing(list(items), total or 0, window)


def _sorted(query: Select[Any], sort: str, sorts: Mapping[str, Column]) -> Select[Any]:
    column = sorts.get(sort.removeprefix("-"))
    if column is None:
        choices = f"Choose from {', '.join(sorts)}." if sorts else "Its order is fixed."
        raise InputError.single(
            "unknown_sort", f"This list cannot be sorted by {sort!r}. {choices}", column="sort"
        )
    first = column.desc() if sort.startswith("-") else column.asc()
    return query.order_by(None).order_by(first.nulls_last(), *query._order_by_clauses)
