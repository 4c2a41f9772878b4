"""Lists of retrieved documents."""

import math
from typing import Any

from evalflow.files.document import to_text
from evalflow.records import Document
from evalflow.transcripts.calls import first_of

_TEXTS = ("text", "content", "page_content", "pageContent", "chunk", "snippet")
_IDS = ("id", "doc_id", "document_id", "id_")
_SHAPE = 'Give a list of texts, or of {"id": ..., "text": ..., "score": ...}.'


def read_documents(value: Any) -> list[Document]:
    """In the order given, which is their rank."""
    if not isinstance(value, list):
        raise ValueError(f"is not a list of documents\n{_SHAPE}")
    return [_document(item) for item in value]


def _document(item: Any) -> Document:
    if isinstance(item, str):
        return Document(item)
    if type(item) is int:
        return Document(id=item)
    fields = item if isinstance(item, dict) else {}
    text, id_, score = first_of(fields, _TEXTS), first_of(fields, _IDS), fields.get("score")
    if id_ is None and isinstance(fields.get("metadata"), dict):
        id_ = first_of(fields["metadata"], (*_IDS, "source"))
    if text is None and id_ is None:
        raise ValueError(f"holds a document with no text and no id: {to_text(item)[:80]}\n{_SHAPE}")
    return Document(
        "" if text is None else to_text(text),
        id=id_ if id_ is None or type(id_) is int else to_text(id_),
        score=float(score) if isinstance(score, int | float) and math.isfinite(score) else None,
    )
