"""The body of an OTLP request for traces, as protobuf or as JSON."""

import base64
import json
import re
import zlib
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest

from evalflow.files import limits
from evalflow.providers.tracing.spans import Span, error_text

_KINDS = {2: "server", 3: "client"}
_ERROR = 2
_IDS = ("traceId", "spanId", "parentSpanId", "trace_id", "span_id", "parent_span_id")
_HEX_ID = re.compile(r"(?:[0-9a-fA-F]{16}){1,2}")


class TooLarge(ValueError):
    def __init__(self) -> None:
        super().__init__(f"it is over the limit of {limits.OTLP_REQUEST_BYTES // limits.MIB} MiB")


def read_export(body: bytes, *, is_json: bool, encoding: str) -> list[Span]:
    """Raises `ValueError`."""
    request = ExportTraceServiceRequest()
    try:
        body = _unpacked(body, encoding)
        if is_json:
            data = json.loads(body, object_hook=_with_base64_ids)
            if not isinstance(data, dict):
                raise ValueError("it is not a JSON object")
            json_format.ParseDict(data, request, ignore_unknown_fields=True)
        else:
            request.ParseFromString(body)
    except (DecodeError, json_format.Error, zlib.error, RecursionError, TypeError) as error:
        raise ValueError(str(error)[:200]) from None
    return [
        _span(span, scoped.scope.name)
        for resource in request.resource_spans
        for scoped in resource.scope_spans
        for span in scoped.spans
    ]


def _unpacked(body: bytes, encoding: str) -> bytes:
    if encoding in ("", "identity"):
        return body
    if encoding not in ("gzip", "deflate"):
        raise ValueError(f"it is compressed with {encoding}, and only gzip is read")
    stream = zlib.decompressobj(zlib.MAX_WBITS | 32)
    unpacked = stream.decompress(body, limits.OTLP_REQUEST_BYTES + 1)
    if len(unpacked) > limits.OTLP_REQUEST_BYTES:
        raise TooLarge
    if not stream.eof or stream.unused_data:
        raise ValueError("it is not one whole gzip stream")
    return unpacked


def _with_base64_ids(fields: dict[str, Any]) -> dict[str, Any]:
    """OTLP writes ids in hex, which is its one departure from protobuf's own JSON."""
    for name in _IDS:
        if isinstance(id_ := fields.get(name), str) and _HEX_ID.fullmatch(id_):
            fields[name] = base64.b64encode(bytes.fromhex(id_)).decode()
    return fields


def _span(span: Any, scope: str) -> Span:
    if not span.trace_id or not span.span_id:
        raise ValueError(f'the span "{span.name}" has no id')
    raised = [_mapping(event.attributes) for event in span.events if event.name == "exception"]
    return Span(
        trace_id=span.trace_id.hex(),
        id=span.span_id.hex(),
        parent_id=span.parent_span_id.hex() if any(span.parent_span_id) else None,
        name=span.name,
        start=span.start_time_unix_nano,
        end=span.end_time_unix_nano,
        attributes=_mapping(span.attributes),
        kind=_KINDS.get(span.kind, ""),
        scope=scope,
        error=error_text(
            span.status.code == _ERROR,
            span.status.message,
            raised[-1].get("exception.message") if raised else None,
        ),
        dropped_attributes=span.dropped_attributes_count,
    )


def _mapping(pairs: Any) -> dict[str, Any]:
    return {pair.key: _value(pair.value) for pair in pairs}


def _value(value: Any) -> Any:
    kind = value.WhichOneof("value")
    if kind == "array_value":
        return [_value(item) for item in value.array_value.values]
    if kind == "kvlist_value":
        return _mapping(value.kvlist_value.values)
    if kind == "bytes_value":
        return value.bytes_value.decode(errors="replace")
    return getattr(value, kind) if kind else None
