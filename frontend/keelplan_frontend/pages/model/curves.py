"""What the model says: its curves and its coefficients."""

from fastapi import APIRouter, Response

from keelplan_frontend.design.formats import words
from keelplan_frontend.figures.deterioration import survival_figure, transition_figure
from keelplan_frontend.pages.model.opened import MODEL, ViewedModel
from keelplan_frontend.summaries.coefficients import (
    basis_text,
    coefficients,
    specifications,
    term_label,
)
from keelplan_frontend.summaries.families import family_actions, stay_text
from keelplan_frontend.summaries.warnings import weightiest_first
from keelplan_frontend.web.forms import Form
from keelplan_frontend.web.sidebar import SidebarEntry

router = APIRouter(prefix=MODEL)
SIDEBAR = (SidebarEntry("Model", "/model", "model", "Planning", order=10),)

MOST_FAMILIES = 8


@router.get("")
def curves(opened: ViewedModel, pavement: str = "", work: str = "") -> Response:
    model, everyone = opened.model, opened.families
    if not everyone:
        return coefficient_table(opened)
    family = next((one for one in everyone if one.label == pavement), everyone[0])
    actions = family_actions(model, family)
    action = work if work in actions else None
    shown = everyone[:MOST_FAMILIES]
    return opened.render(
        "curves",
        "How pavement wears",
        form=Form({"pavement": family.label, "work": action}),
        warnings=weightiest_first(model.warnings),
        kinds=[(one.label, one.label) for one in everyone],
        actions=[(name, words(name)) for name in actions],
        stays=[(one, [stay_text(model, one, state) for state in opened.states]) for one in shown],
        survival={state: survival_figure(model, shown, state) for state in opened.states},
        transitions={s: transition_figure(model, family, s, action) for s in opened.states},
    )


@router.get("/coefficients")
def coefficient_table(opened: ViewedModel) -> Response:
    model = opened.model
    present = {facility.surface for facility in opened.inventory.facilities}
    durations = sorted(model.durations, key=lambda one: (not present & {*one.surfaces}, one.state))
    return opened.render(
        "coefficients",
        "Coefficients",
        duration_tables=[
            (one, coefficients(model, one), specifications(model, one)) for one in durations
        ],
        term_label=term_label,
        basis_text=basis_text,
    )
