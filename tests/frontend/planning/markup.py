"""Reading a page as a person or a browser would, without a browser."""

import html
import json
import re
from html.parser import HTMLParser


def text_of(response):
    """What the page says, on one line."""
    assert response.status_code in (200, 422), response.text[:2000]
    bare = re.sub(r"(?s)<script.*?</script>|<[^>]*>", " ", response.text)
    return " ".join(html.unescape(bare).split())


def figures_of(response):
    found = re.findall(r'(?s)<script type="application/json">(.*?)</script>', response.text)
    return [json.loads(text) for text in found]


def fields_of(response):
    """What a browser would send of the page's fields, as lists by name."""
    parser = _Fields()
    parser.feed(response.text)
    return parser.sent


def errors_of(response):
    """Each field's error, by the field's id less its prefix."""
    found = re.findall(r'<p class="error" id="field-(.*?)-error">(.*?)</p>', response.text)
    return {name: html.unescape(message) for name, message in found}


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.sent, self.select = {}, None

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self.select = given["name"]
        elif tag == "option" and self.select:
            if "selected" in given or self.select not in self.sent:
                self.sent[self.select] = [given["value"]]
        elif tag == "input" and "name" in given:
            ticked = given.get("type") not in ("checkbox", "radio") or "checked" in given
            if ticked:
                self.sent.setdefault(given["name"], []).append(given.get("value", ""))

    def handle_endtag(self, tag):
        if tag == "select":
            self.select = None
