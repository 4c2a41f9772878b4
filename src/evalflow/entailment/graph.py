"""Writing a small ONNX graph in memory. The `onnx` package would add 60 MB to every install."""

from typing import Any

import numpy as np

# Values from onnx.proto. The numbers passed to `_field` below are its field numbers.
_IR_VERSION, _OPSET = 8, 17
_TYPES = {"float32": 1, "int64": 7}
_FLOAT, _INT, _INTS = 1, 2, 7


class Graph:
    """Operators are added in order. Each returns the name of its result."""

    def __init__(self, **inputs: str) -> None:
        """`inputs` gives each input's NumPy type."""
        self._parts = [_field(2, "graph")]
        self._parts += [_field(11, _declared(name, kind)) for name, kind in inputs.items()]

    def add(self, operator: str, *inputs: Any, **attributes: float | list[int]) -> str:
        """An input is a name, or an array that is stored in the graph."""
        names = [given if isinstance(given, str) else self._constant(given) for given in inputs]
        result = f"v{len(self._parts)}"
        node = [*(_field(1, name) for name in names), _field(2, result), _field(4, operator)]
        node += [_field(5, _attribute(name, value)) for name, value in attributes.items()]
        self._parts.append(_field(1, b"".join(node)))
        return result

    def model(self, output: str) -> bytes:
        graph = _nested(7, [*self._parts, _field(12, _declared(output, "float32"))])
        return b"".join([_field(1, _IR_VERSION), _field(8, _field(2, _OPSET)), *graph])

    def _constant(self, values: Any) -> str:
        array, name = np.asarray(values), f"v{len(self._parts)}"
        array = array.astype(np.float32 if array.dtype.kind == "f" else np.int64, copy=False)
        tensor = [*(_field(1, size) for size in array.shape), _field(2, _TYPES[array.dtype.name])]
        self._parts += _nested(5, [*tensor, _field(8, name), *_nested(9, [array.tobytes()])])
        return name


def _declared(name: str, kind: str) -> bytes:
    return _field(1, name) + _field(2, _field(1, _field(1, _TYPES[kind])))


def _attribute(name: str, value: float | list[int]) -> bytes:
    if isinstance(value, list):
        kind, data = _INTS, b"".join(_field(8, number) for number in value)
    elif isinstance(value, int):
        kind, data = _INT, _field(3, value)
    else:
        kind, data = _FLOAT, _varint(2 << 3 | 5) + np.float32(value).tobytes()
    return _field(1, name) + data + _field(20, kind)


def _field(number: int, value: int | str | bytes) -> bytes:
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value)
    return b"".join(_nested(number, [value.encode() if isinstance(value, str) else value]))


def _nested(number: int, parts: list[bytes]) -> list[bytes]:
    """A field that holds these parts. They are not joined, which would copy the weights."""
    return [_varint(number << 3 | 2) + _varint(sum(map(len, parts))), *parts]


def _varint(value: int) -> bytes:
    value %= 1 << 64
    groups = [value >> shift & 0x7F for shift in range(0, max(value.bit_length(), 1), 7)]
    return bytes([*(group | 0x80 for group in groups[:-1]), groups[-1]])
