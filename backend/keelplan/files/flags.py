"""The reader's messages name a command's flags only in brackets, so that a page can drop them."""

import re

_FLAG = re.compile(r" \(--[a-z][^()]*\)")


def without_flags(message: str) -> str:
    return _FLAG.sub("", message)
