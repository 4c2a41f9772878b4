"""A key that promptfoo never reads is a note. One that it acts on moves, or stops the move."""

import pytest
from support.converting import HAS_CAT, convert, row, statuses

pytestmark = pytest.mark.usefixtures("no_project_yet")
APP = {"url": "http://127.0.0.1:1/app", "body": {"q": "{{q}}"}}


@pytest.mark.parametrize(
    ("config", "key"),
    [
        ({"providers": [{"id": "openai:m", "temperature": 1}]}, "temperature"),
        ({"providers": [{"id": "http", "config": {**APP, "responsePath": "a"}}]}, "responsePath"),
        ({"providers": [{"id": "http", "config": {**APP, "sessionParser": "a"}}]}, "sessionParser"),
        ({"prompts": [{"raw": "{{q}}", "provider": "other"}]}, "provider"),
        ({"tests": [row(prompt="first")]}, "prompt"),
        ({"defaultTest": {"options": {"timeout": 9}}}, "timeout"),
        ({"defaultTest": {"options": {"model": "other"}}}, "model"),
        ({"evaluateOptions": {"timeout": 9}}, "timeout"),
        ({"evaluateOptions": {"retries": 2}}, "retries"),
    ],
)
def test_a_key_that_promptfoo_ignores_is_a_note(ws, config, key):
    convert(ws, **config).exits(0, f'"{key}"', "left out")


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ({"providers": [{"id": "openai:m", "confg": {}}]}, 'Did you mean "config"?'),
        ({"defaultTest": {"options": {"transfrom": "output"}}}, 'Did you mean "transform"?'),
        ({"defaultTest": {"options": {"assert": [HAS_CAT]}}}, '"assert"'),
        ({"defaultTest": {"options": {"repeat": 3}}}, "evaluateOptions.repeat"),
        ({"commandLineOptions": {"filterPattern": "a"}}, '"filterPattern"'),
        ({"commandLineOptions": {"assertions": "a.yaml"}}, '"assertions"'),
    ],
)
def test_a_mistake_or_a_key_that_promptfoo_acts_on_is_refused(ws, config, said):
    convert(ws, **config).exits(2, said, "Nothing was written")


def test_a_test_can_set_any_parameter_of_its_model(ws):
    convert(ws, row(options={"stop": ["END"], "model": "other", "timeout": 9})).exits(0)
    assert statuses(ws) == ["pass"]
    body = ws.server.take()[0].body
    assert (body["stop"], body["model"], "timeout" in body) == (["END"], "m", False)
