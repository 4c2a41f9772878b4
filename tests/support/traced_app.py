"""An application that makes the spans which its input describes. Tests copy it into a project."""

import json
import os
import sys
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from opentelemetry import propagate, trace
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor, SimpleSpanProcessor


def emit(spans, provider=trace):
    for span in spans:
        tracer = provider.get_tracer(span.get("scope", "framework"))
        kind = trace.SpanKind[span.get("kind", "INTERNAL")]
        made = tracer.start_span(span["name"], kind=kind, attributes=span["attributes"])
        with trace.use_span(made):
            time.sleep(span.get("seconds", 0))
            emit(span.get("children", ()), provider)
        emit(span.get("during", ()), provider)
        if "error" in span:
            made.set_status(trace.StatusCode.ERROR, span["error"])
        if not span.get("never_ends"):
            made.end()


def answer(text):
    emit(json.loads(text))
    return "ok"


def export(batched=True):
    """To where the environment says."""
    from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter

    provider = TracerProvider()
    processor = BatchSpanProcessor if batched else SimpleSpanProcessor
    provider.add_span_processor(processor(OTLPSpanExporter()))
    trace.set_tracer_provider(provider)


def serve(function):
    """Prints its port."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            text = json.loads(self.rfile.read(int(self.headers["content-length"])))["input"]
            with trace.get_tracer("web").start_as_current_span(
                "POST /", propagate.extract(self.headers), trace.SpanKind.SERVER
            ):
                body = function(text).encode()
            self.send_response(200)
            self.send_header("content-length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    ThreadingHTTPServer.request_queue_size = 128
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    print(server.server_port, flush=True)
    server.serve_forever()


def main(function):
    """As a server, as a command, or as a command that reads TRACEPARENT."""
    export(batched="--unbatched" not in sys.argv)
    if "--serve" in sys.argv:
        serve(function)
    carrier = {"traceparent": os.environ["TRACEPARENT"]} if "--continue" in sys.argv else {}
    with trace.get_tracer("cli").start_as_current_span("main", propagate.extract(carrier)):
        print(function(json.load(sys.stdin)["input"]))


if __name__ == "__main__":
    main(answer)
