"""The documents that an application retrieved."""

from typing import Any

from evalflow.providers.tracing.spans import Span, Tree, parsed
from evalflow.records import Document
from evalflow.transcripts.documents import read_documents


def documents_of(tree: Tree) -> list[Document] | None:
    """In the order of retrieval, each once. None unless every retrieval recorded its documents."""
    inside: dict[Span | None, list[Span]] = {}
    for span in tree.having("retrieval"):
        outer = next((up for up in tree.ancestors(span) if up.role == "retrieval"), None)
        inside.setdefault(outer, []).append(span)

    def found_under(outer: Span | None) -> list[Document] | None:
        if outer not in inside:
            return None
        found: dict[tuple[Any, str], Document] = {}
        for span in inside[outer]:
            # The outer span has what was left after filtering and reranking.
            documents = _recorded(span)
            if documents is None and (documents := found_under(span)) is None:
                return None
            for document in documents:
                found.setdefault((document.id, document.text), document)
        return list(found.values())

    return found_under(None)


def _recorded(span: Span) -> list[Document] | None:
    if (listed := span.listed("gen_ai.retrieval.documents")) is not None:
        return read_documents(listed)
    if (listed := span.listed("retrieval.documents")) is not None:
        return read_documents([_from_openinference(item) for item in listed])
    # OpenInference has no attribute for an empty list.
    if span.error or span.data("output.value") in ([], {"documents": []}):
        return []
    return None


def _from_openinference(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    fields = {name.removeprefix("document."): value for name, value in item.items()}
    return {**fields, "metadata": parsed(fields.get("metadata"))}
