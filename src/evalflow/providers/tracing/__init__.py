"""`trace: true`: what an application did, read from its OpenTelemetry spans.

`capture.py` collects the spans of a Python function, and `remote.py` those of another process.
`reading.py` turns either into the fields of a reply.
"""
