from dataclasses import replace

import pytest

from keelplan.deterioration.published import TABLE_4
from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.notices import Notice, Style, Worded

ON_A_PAGE = Style(str.upper, "${:.0f}".format, on_page=True)


def test_a_value_is_never_read_as_a_template():
    name = "{cost:money} [[a|b]] {0.__class__}"
    notice = Notice("dear", Worded("{name} costs {cost:money}.", name=name, cost=5.0))
    assert notice.values == {"name": name, "cost": 5.0}
    assert notice.text(ON_A_PAGE) == f"{name} costs $5."


@pytest.mark.parametrize(
    "template", ["{lost}", "{name:money}", "{name:.2f}", "{count:action}", "{name}" * 17]
)
def test_a_template_that_does_not_fit_its_values_gives_way_to_the_message(template):
    notice = Notice("odd", "As it was said.", template=template, values={"name": "a", "count": 1})
    assert notice.text(ON_A_PAGE) == "As it was said."


def test_a_models_warnings_keep_their_values_in_its_file():
    warning = Notice("weak", Worded("No record shows {action:action}.", action="seal"))
    model = model_from_dict(model_to_dict(replace(TABLE_4, warnings=(warning,))))
    assert model.warnings[0].text(ON_A_PAGE) == "No record shows SEAL."
