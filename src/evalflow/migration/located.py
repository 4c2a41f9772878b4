"""Mappings and lists that remember the file and the line of each of their values."""

from typing import Any

from evalflow.files.document import Document, Location


class Map(dict[str, Any]):
    place = ""
    places: dict[Any, str]


class Items(list[Any]):
    place = ""
    places: dict[Any, str]


def place_of(data: Any, key: str | int | None = None) -> str:
    place: str = getattr(data, "places", {}).get(key) or getattr(data, "place", "")
    return place


def like(model: Any, values: dict[str, Any] | list[Any]) -> Any:
    """`values`, at the places of `model`."""
    made = Map(values) if isinstance(values, dict) else Items(values)
    made.place, made.places = place_of(model), dict(getattr(model, "places", {}))
    return made


def placed(values: dict[str, Any], place: str) -> Map:
    made = Map(values)
    made.place, made.places = place, {}
    return made


def merged(*layers: dict[str, Any] | None) -> Map:
    """Later layers win, and each key keeps its place."""
    made = placed({}, "")
    for layer in filter(None, layers):
        made.update(layer)
        made.place = place_of(layer) or made.place
        made.places |= {key: place_of(layer, key) for key in layer}
    return made


def entries(data: dict[str, Any], key: str) -> list[tuple[Any, str]]:
    """The items under a key, with their places. A single value counts as a list of one."""
    value = data.get(key)
    if not isinstance(value, list):
        return [] if value is None else [(value, place_of(data, key))]
    return [(item, place_of(value, at) or place_of(data, key)) for at, item in enumerate(value)]


def located(document: Document, *, has_lines: bool = True) -> Any:
    """A document's data. As in JavaScript, 1.0 is 1."""

    def build(value: Any, at: Location) -> Any:
        if isinstance(value, float):
            return int(value) if value.is_integer() and abs(value) < 1e21 else float(value)
        made: Map | Items
        if isinstance(value, dict):
            made = Map({key: build(item, [*at, key]) for key, item in value.items()})
        elif isinstance(value, list):
            made = Items(build(item, [*at, index]) for index, item in enumerate(value))
        else:
            return value
        keys: list[Any] = list(value if isinstance(value, dict) else range(len(value)))
        made.place = document.place(*at) if has_lines else document.name
        made.places = {key: document.place(*at, key) for key in keys} if has_lines else {}
        return made

    return build(document.data, [])


def plain(value: Any) -> Any:
    """A copy made of ordinary mappings and lists."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
