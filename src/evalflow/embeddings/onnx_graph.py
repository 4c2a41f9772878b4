"""What an ONNX file needs in order to run, found without loading its weights."""

import mmap
from collections.abc import Iterator
from pathlib import Path

# Field numbers in onnx.proto.
_MODEL_GRAPH, _GRAPH_WEIGHT, _GRAPH_INPUT, _WEIGHT_NAME, _INPUT_NAME = 7, 5, 11, 8, 1
# How a tensor's external_data entry with the key "location" starts.
_LOCATION = b"\x0a\x08location\x12"

Span = tuple[int, int]


def required_inputs(path: Path) -> set[str]:
    """An input that is also a weight has that weight as its default."""
    with _mapped(path) as data:

        def names(kind: int, name_field: int) -> set[str]:
            return {
                data[start:end].decode()
                for graph in _fields(data, (0, len(data)), _MODEL_GRAPH)
                for entry in _fields(data, graph, kind)
                for start, end in _fields(data, entry, name_field)
            }

        return names(_GRAPH_INPUT, _INPUT_NAME) - names(_GRAPH_WEIGHT, _WEIGHT_NAME)


def sidecars(path: Path) -> set[Path]:
    """The other files that hold its weights."""
    found = set()
    with _mapped(path) as data:
        place = 0
        while (place := data.find(_LOCATION, place)) >= 0:
            length, place = _number(data, place + len(_LOCATION))
            found.add(path.parent / data[place : place + length].decode())
    return found


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _fields(data: mmap.mmap, message: Span, wanted: int) -> Iterator[Span]:
    """Where a protobuf message has the texts or messages with this field number."""
    place, end = message
    while place < end:
        tag, place = _number(data, place)
        field, wire_type = divmod(tag, 8)
        if wire_type == 0:
            _, place = _number(data, place)
        elif wire_type == 2:
            length, start = _number(data, place)
            place = start + length
            if field == wanted and place <= end:
                yield start, place
        elif wire_type in (1, 5):
            place += 8 if wire_type == 1 else 4
        else:
            break
    if place != end:
        raise ValueError("its ONNX file is damaged")


def _number(data: mmap.mmap, place: int) -> tuple[int, int]:
    """A protobuf varint, and the place after it."""
    value = 0
    for index, byte in enumerate(data[place : place + 10]):
        value |= (byte & 0x7F) << (7 * index)
        if byte < 0x80:
            return value, place + index + 1
    raise ValueError("its ONNX file is damaged")
