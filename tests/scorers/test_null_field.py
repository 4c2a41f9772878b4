"""A field that is null equals null, and has no text to search."""

import pytest

import evalflow


def passes(value, method):
    return evalflow.score(f'{{"a": {{"b": {value}}}}}', {**method, "field": "a.b"}).passed


@pytest.mark.parametrize(
    "method",
    [
        *({"method": "regex", "patterns": [p]} for p in (r"\S", ".+", "^[a-z]+$", r"(?!null)\w+")),
        {"method": "regex", "patterns": [r"\w{4}"], "full_match": True},
        {"method": "contains", "values": ["l"]},
        {"method": "starts_with", "value": "N"},
        {"method": "similar", "value": "nulls"},
    ],
    ids=str,
)
def test_null_is_not_the_text_null(method):
    assert not passes("null", method)
    assert passes('"null"', method)


@pytest.mark.parametrize(
    "method",
    [
        {"method": "exact_match", "value": "null"},
        {"method": "json_match", "value": "null"},
        {"method": "answer_match", "value": "null"},
        {"method": "contains", "values": ["null"]},
        {"method": "regex", "patterns": [r"^(null|\d+)$"]},
        {"method": "regex", "patterns": [r"\S"], "negate": True},
    ],
    ids=str,
)
def test_a_check_for_null_finds_it(method):
    assert passes("null", method)
    assert not passes('"x"', method)


def test_null_can_be_forbidden():
    assert not passes("null", {"method": "not_contains", "values": ["null"]})


def test_an_output_that_is_the_word_null_is_text():
    assert evalflow.score("null", {"method": "regex", "patterns": [r"\S"]}).passed
