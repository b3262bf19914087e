"""Static files and plotly.js, at addresses that change with their content and so cache for ever."""

import gzip
import hashlib
import re
from functools import cache, cached_property
from importlib import metadata, resources
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

STATIC_FOLDER = Path(__file__).parents[1] / "static"
# Not from `mimetypes`: a Windows registry may call scripts plain text, which browsers refuse.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

router = APIRouter()


class PlotlyBundle:
    """The plotly.js that ships inside the `plotly` package."""

    @cached_property
    def address(self) -> str:
        return f"/static/plotly-{metadata.version('plotly')}.js"

    @cached_property
    def source(self) -> bytes:
        return (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.source, compresslevel=4)

    @cached_property
    def sheet_ids(self) -> tuple[str, ...]:
        """The style elements that it would add inline, which the security policy forbids."""
        bundled = re.findall(rb'getElementById\("([0-9a-f]{64})"\)', self.source)
        return ("plotly.js-style-global", *(name.decode() for name in bundled))


PLOTLY = PlotlyBundle()


def static_address(name: str) -> str:
    return f"/static/{_fingerprint()}/{name}"


def static_text(name: str) -> str:
    """A style sheet or a script, for a report that must stand alone."""
    return _files()[name].decode()


@router.get("/static/plotly-{version}.js")
def plotly_script(request: Request, version: str) -> Response:
    headers = {"Vary": "Accept-Encoding", **_caching(request.url.path == PLOTLY.address)}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return Response(PLOTLY.source, headers=headers, media_type="text/javascript")
    headers["Content-Encoding"] = "gzip"
    return Response(PLOTLY.compressed, headers=headers, media_type="text/javascript")


@router.get("/static/{fingerprint}/{name:path}")
async def static_file(fingerprint: str, name: str) -> Response:
    if name not in _files():
        raise HTTPException(404)
    headers = _caching(fingerprint == _fingerprint())
    return Response(_files()[name], headers=headers, media_type=_MEDIA_TYPES[Path(name).suffix])


def _caching(current: bool) -> dict[str, str]:
    return {"Cache-Control": "public, max-age=31536000, immutable" if current else "no-cache"}


@cache
def _files() -> dict[str, bytes]:
    paths = sorted(path for path in STATIC_FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES)
    return {path.relative_to(STATIC_FOLDER).as_posix(): path.read_bytes() for path in paths}


@cache
def _fingerprint() -> str:
    return hashlib.sha256(b"".join(_files().values())).hexdigest()[:10]
