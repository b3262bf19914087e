import json

import numpy as np
import pytest

from keelplan.deterioration.published import published_model
from keelplan.deterioration.uncertainty import draw_model
from keelplan.files.folder import read_folder
from keelplan.files.model_json import (
    MAX_BYTES,
    model_from_dict,
    parse_model,
    read_model,
    write_model,
)
from keelplan.notices import InputError

SOUND = {"state": 1, "surfaces": ["AC"], "log_scale": {"intercept": 2}, "log_shape": {}}


def refusal(read, given):
    with pytest.raises(InputError) as caught:
        read(given)
    return caught.value.notices


def test_a_model_comes_back_as_it_was_written(tmp_path):
    model = published_model(["béton"])
    write_model(model, tmp_path / "model.json")
    assert read_model(tmp_path / "model.json") == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_encodings_that_editors_save_in(encoding):
    text = json.dumps({"durations": [SOUND | {"surfaces": ["béton"]}]}, ensure_ascii=False)
    assert parse_model(text.encode(encoding)).surfaces == ("béton",)


def test_sorting_the_keys_keeps_each_term_with_its_covariance():
    terms = {"intercept": 2.0, "action=seal": 0.5}
    estimates = [
        {"part": "log_scale", "term": term, "standard_error": 1, "z": 1, "p": 0.3} for term in terms
    ]
    duration = SOUND | {"log_scale": terms, "estimates": estimates}
    text = json.dumps({"durations": [duration], "covariance": [[0, 0], [0, 1]]}, sort_keys=True)
    drawn = draw_model(parse_model(text), np.random.default_rng(0)).durations[0].log_scale
    assert drawn["intercept"] == pytest.approx(2.0)
    assert drawn["action=seal"] != pytest.approx(0.5)


def test_numbers_and_names_as_people_type_them():
    typed = {"state": 1.0, "surfaces": " AC", "log_scale": {"intercept ": "2"}, "log_shape": {}}
    assert model_from_dict({"durations": [typed]}) == model_from_dict({"durations": [SOUND]})


def test_a_folder_s_model_takes_the_spelling_of_its_scenario_and_tables(ohare, tmp_path):
    text = (ohare / "model.json").read_text()
    for ours, theirs in {
        '"APC"': '"apc"',
        "surface=PCC": "Surface = Pcc",
        "intercept": "Intercept",
        "=keel": "=Keel",
        "apc_patching": "APC Patching",
    }.items():
        text = text.replace(ours, theirs)
    (tmp_path / "typed.json").write_text(text)
    assert read_folder(ohare, model=tmp_path / "typed.json") == read_folder(ohare)


def test_every_error_is_given_at_once():
    durations = [
        SOUND | {"log_scale": {"intercept": "long"}},
        {"state": 2, "surfaces": ["AC"], "log_scale": {"intercept": 2}},
        SOUND | {"state": 9, "log_shape": {"location=": 0.1, "intercept": float("nan")}},
    ]
    assert [notice.column for notice in refusal(model_from_dict, {"durations": durations})] == [
        "durations[0].log_scale.intercept",
        "durations[1].log_shape",
        "durations[2].state",
        "durations[2].log_shape.location=",
        "durations[2].log_shape.intercept",
    ]


@pytest.mark.parametrize(
    ("document", "key"),
    [
        ({"durations": []}, "durations"),
        ({"durations": [SOUND, SOUND]}, "durations"),
        ({"durations": [SOUND | {"state": 2}]}, "durations"),
        ({"durations": [SOUND], "min_pci": [76, 51]}, "min_pci"),
        ({"durations": [SOUND], "covariance": [[1, 0], [0, 1]]}, "covariance"),
        ({"durations": [SOUND], "format_version": 2}, "format_version"),
        ({"durations": [SOUND], "typical_values": {"traffic": float("inf")}}, "typical_values"),
        ({"durations": [SOUND], "noise": {"doubt": 2}}, "noise"),
        ({"durations": [SOUND], "noise": {"bands": [{"scatter": 0}]}}, "noise"),
        ({"durations": [SOUND], "noise": {"bands": [{}, {}]}}, "noise"),
        (
            {"durations": [SOUND | {"log_scale": {"intercept": True}}]},
            "durations[0].log_scale.intercept",
        ),
        ([], None),
        ({"durations": [SOUND | {"log_scale": {"use=a": 1, "use = a": 2}}]}, None),
        ({"durations": [SOUND | {"state": 1.5}]}, "durations[0].state"),
    ],
)
def test_a_model_that_makes_no_sense_is_refused_with_its_key(document, key):
    assert [notice.column for notice in refusal(model_from_dict, document)] == [key]


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ('{\n"durations": [,]}', "invalid_json", 2),
        ('{"durations": [], "durations": []}', "invalid_json", None),
        ("[" * 100_000, "invalid_json", None),
        (" " * (MAX_BYTES + 1), "too_large", None),
    ],
    ids=["syntax", "repeated key", "nesting", "size"],
)
def test_text_that_is_not_a_model(text, code, row):
    (notice,) = refusal(parse_model, text)
    assert (notice.code, notice.row) == (code, row)
