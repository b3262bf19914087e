"""A browser tab that notes console errors and requests to other hosts."""

import os
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 90_000))
"""Long enough for a loaded machine. Shorten it while writing a test."""
DESKTOP = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}

expect.set_options(timeout=PATIENCE_MS)


class Tab:
    def __init__(self, browser, address, phone=False, **options):
        self.host = urlsplit(address).netloc
        size = PHONE if phone else DESKTOP
        self.context = browser.new_context(base_url=address, **size | options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self.faults = []
        # A form that comes back with its errors is meant to have one of these statuses.
        self.allowed = ["status of 422", "status of 409", "status of 412"]
        self.page.on("console", self._on_console)
        self.page.on("pageerror", lambda error: self.faults.append(f"Script error: {error}"))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.context.on("request", self._on_request)

    def sign_in(self, link):
        self.context.request.get(link, max_redirects=0)

    def visit(self, path):
        response = self.page.goto(path)
        assert response.ok, f"{path} answered {response.status}"
        self.wait_for_figures()
        return self.page

    def wait_for_figures(self):
        expect(self.page.locator("kp-figure:not([data-drawn])")).to_have_count(0)

    def check(self):
        """Fail on serious findings of axe, and on a page that scrolls sideways."""
        self.wait_for_figures()
        violations = Axe().run(self.page).response["violations"]
        serious = [
            f"{found['id']}: {node['html'][:200]}\n{node['failureSummary']}"
            for found in violations
            if found["impact"] in ("serious", "critical")
            for node in found["nodes"][:3]
        ]
        assert not serious, f"{self.page.url}\n" + "\n".join(serious)
        width = self.page.evaluate("document.documentElement.scrollWidth")
        assert width <= self.page.viewport_size["width"], f"{self.page.url} scrolls sideways"

    def close(self):
        self.context.close()
        return [fault for fault in self.faults if not any(ok in fault for ok in self.allowed)]

    def _on_console(self, message):
        if message.type == "error":
            self.faults.append(f"Console error: {message.text} ({message.location['url']})")

    def _on_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "file") and address.netloc != self.host:
            self.faults.append(f"Request to another host: {request.url}")
