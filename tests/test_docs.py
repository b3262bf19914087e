import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYTHON_PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8"))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name}" not in readme] == []


def test_every_public_name_is_there():
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| (.+) \|$", PYTHON_PAGE)
    names = [f"keelplan.{module}:{n}" for module, row in rows for n in re.findall(r"\w+", row)]
    assert len(names) > 40
    assert all(callable(resolve_name(name)) for name in names)


def test_the_python_example_plans_the_sample(capsys):
    exec(re.search(r"```python\n(.+?)```", PYTHON_PAGE, re.DOTALL)[1], {})
    status, cost = capsys.readouterr().out.split()
    assert status == "optimal"
    assert int(cost) > 0
