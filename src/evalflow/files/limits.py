"""Sizes beyond which input is refused. docs/datasets.md lists them."""

MIB = 1024 * 1024

FILE_BYTES = 512 * MIB
NESTING = 64
YAML_ALIAS_NODES = 2_000_000
WORKBOOK_UNPACKED_BYTES = 1024 * MIB
REPLY_BYTES = 32 * MIB
# Of tool calls, of documents and of messages in one reply, each.
STEPS = 5_000
# Of the trace of one reply. docs/tracing.md lists these three.
SPANS = 20_000
TRACE_BYTES = 256 * MIB
OTLP_REQUEST_BYTES = 64 * MIB
# Of all the attachments of one case together.
ATTACHMENT_BYTES = 20 * MIB
FILE_VAR_BYTES = 10 * MIB
TURNS = 100
