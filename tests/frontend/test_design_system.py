"""The shared pieces, on one page that holds them all with awkward text."""

import plotly.graph_objects as go
import pytest
from jinja2 import ChoiceLoader, DictLoader
from playwright.sync_api import expect

from keelplan_frontend import app as site_module
from keelplan_frontend.design.templates import environment
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import EditorPage, ViewerPage
from keelplan_frontend.web.tables import Column, Filter, Table, TableQuery

AWKWARD = '<b>9R</b> & </script><a href="/x">%{y}</a>'
TEMPLATE = """
{% extends "layout.html" %}
{% import "macros/ui.html" as ui %}
{% import "macros/forms.html" as forms with context %}
{% import "macros/tables.html" as tables %}
{% block title %}Pieces{% endblock %}
{% block badges %}{{ ui.assumed_costs() }}{% endblock %}
{% block actions %}{{ forms.post_button("Delete", page.url(), "danger", id=3) }}{% endblock %}
{% block content %}
<dl class="stats">{{ ui.stat("Cost", units.short_money(63.9e6), "in all", "bad") }}</dl>
{{ ui.notices([{"message": "One"}, {"message": "Two", "file": "a.csv", "row": 3}], shown=1) }}
{% call ui.card("Chart", "A note") %}{{ ui.figure(chart, "Cost by branch") }}{% endcall %}
{% call ui.card("Form") %}{% call forms.post() %}
  {{ forms.errors(form) }}
  <div class="fields">
    {{ forms.field(form, "area", "Area", "number", unit="m²", hint="As built") }}
    {{ forms.select(form, "use", "Use", [("runway", "Runway")], blank="Any") }}
    {{ forms.checkbox(form, "funded", "Funded") }}
    {{ forms.textarea(form, "notes", "Notes", optional=true) }}
  </div>
  <div class="row">{{ forms.submit("Save") }}</div>
{% endcall %}{% endcall %}
{% call ui.card("Table") %}{{ tables.data_table(table, "Numbers") }}{% endcall %}
{% endblock %}
"""
TABLE = Table(
    [
        Column("name", "Name", lambda n: f"A{n}"),
        Column("pci", "PCI", lambda n: n % 101, kind="pci"),
    ],
    range(120),
    [Filter("odd", "Odd", [("1", "Yes"), ("0", "No")], lambda n, odd: n % 2 == int(odd))],
)


def show(page: ViewerPage):
    return render(page, Form())


def save(page: EditorPage, form: PostedForm):
    area = form.number("area", required=True)
    if form.failed:
        return render(page, form, status_code=422)
    return page.redirect(page.url("/pieces"), f"Saved {area} m² of {AWKWARD}.")


def render(page, form, **options):
    chart = go.Figure([go.Bar(x=[AWKWARD], y=[1], name=AWKWARD)], {"showlegend": True})
    table = TABLE.page(TableQuery.of(page.request, "name"))
    return page.render("pieces.html", form=form, chart=chart, table=table, **options)


@pytest.fixture(autouse=True)
def pieces_page(monkeypatch, airport):
    create_app = site_module.create_app

    def with_pieces(*arguments):
        app = create_app(*arguments)
        app.get("/airports/{code}/pieces")(show)
        app.post("/airports/{code}/pieces")(save)
        return app

    monkeypatch.setattr(site_module, "create_app", with_pieces)
    loader = ChoiceLoader([DictLoader({"pieces.html": TEMPLATE}), environment.loader])
    monkeypatch.setattr(environment, "loader", loader)


def test_a_chart_shows_markup_as_text_under_the_security_policy(tab_as):
    tab = tab_as("viewer")
    page = tab.visit("/airports/TST/pieces")
    expect(page.locator(".xtick text")).to_have_text(AWKWARD)
    expect(page.locator(".legendtext")).to_have_text(AWKWARD)
    tab.check()


def test_a_form_keeps_what_was_typed_and_goes_to_its_error(tab_as):
    tab = tab_as("editor", phone=True)
    page = tab.visit("/airports/TST/pieces")
    page.get_by_label("Area").fill("lots")
    page.get_by_label("Funded").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Area")).to_be_focused()
    expect(page.get_by_label("Area")).to_have_accessible_description(
        "m² Enter a number, such as 1250 or 7.5. As built"
    )
    expect(page.get_by_label("Funded")).to_be_checked()
    tab.check()

    page.get_by_label("Area").fill("1,250.5")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".notice.good")).to_have_text(f"Saved 1250.5 m² of {AWKWARD}.")
    page.reload()
    expect(page.locator(".notice.good")).to_have_count(0)


def test_a_table_keeps_its_state_in_the_address(tab_as):
    page = tab_as("viewer").visit("/airports/TST/pieces")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".pager p")).to_have_text("51–100 of 120")
    page.get_by_label("Odd").select_option("Yes")
    expect(page.locator(".pager p")).to_have_text("1–50 of 60")
    page.get_by_role("link", name="Name").click()
    expect(page.locator("tbody th").first).to_have_text("A119")
    page.get_by_label("Search").fill("a9")
    expect(page.locator("tbody th")).to_have_text(["A99", "A97", "A95", "A93", "A91", "A9"])
    page.reload()
    expect(page.locator("tbody th")).to_have_count(6)
