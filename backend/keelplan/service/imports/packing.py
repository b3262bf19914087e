"""The large parts of an import's row, as compressed JSON."""

import json
import zlib
from typing import Any

FORMAT_VERSION = 1


def pack(content: object) -> bytes:
    document = {"version": FORMAT_VERSION, "content": content}
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 1)


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))["content"]
