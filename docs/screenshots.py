"""Make the pictures in docs/images from the demo: `python docs/screenshots.py`."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

IMAGES = Path(__file__).with_name("images")
WINDOW = {"width": 1360, "height": 900}
PATIENCE_MS = 600_000


@contextmanager
def demo() -> Iterator[str]:
    """A new installation with the sample airport. Gives its sign-in link."""
    with tempfile.TemporaryDirectory() as home:
        others = {name: value for name, value in os.environ.items() if "KEELPLAN_" not in name}
        command = [sys.executable, "-m", "keelplan", "demo", "--port", "0", "--no-browser"]
        with subprocess.Popen(
            command,
            env=others | {"KEELPLAN_HOME": home},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as server:
            try:
                links = (re.search(r"one-time link: (\S+)", line) for line in server.stdout)
                yield next(filter(None, links))[1]
            finally:
                server.terminate()


def save(page: Page, name: str) -> None:
    expect(page.locator("kp-figure:not([data-drawn])")).to_have_count(0)
    page.mouse.move(0, 0)
    page.screenshot(path=IMAGES / f"{name}.png")
    print(IMAGES / f"{name}.png")


def main() -> None:
    expect.set_options(timeout=PATIENCE_MS)
    with demo() as link, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=WINDOW)
        page.set_default_timeout(PATIENCE_MS)
        page.goto(link)
        page.get_by_role("link", name="Open the plan").click()
        page.wait_for_url("**/plans/*")
        save(page, "plan")
        page.locator("#menu").get_by_role("link", name="Map").click()
        page.get_by_label("Planned work").check()
        save(page, "map")


if __name__ == "__main__":
    main()
