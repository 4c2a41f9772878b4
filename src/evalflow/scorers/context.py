"""What an output may rest on: the case's own context, and the documents that were retrieved."""

from evalflow.errors import CaseError
from evalflow.records import Case, Reply

_HOW_TO_REPORT = (
    "Return Reply(documents=[...]), set the provider's `documents` path or `trace: true`, or "
    "record `actual_documents`."
)


def context_of(case: Case, reply: Reply) -> str:
    if not reply.documents:
        return case.context_text
    texts = [case.context_text, *(document.text for document in reply.documents)]
    return "\n\n".join(text for text in dict.fromkeys(texts) if text.strip())


def required_context(case: Case, reply: Reply) -> str:
    """For a method that is about the context. It is empty only if nothing was retrieved."""
    context = context_of(case, reply)
    if context.strip():
        return context
    if reply.documents is None:
        raise CaseError(
            "the case has no context, and the target did not report its documents",
            f'{_HOW_TO_REPORT} Or give the case a "context".',
        )
    if reply.documents:
        raise CaseError(
            "the documents were reported without their text",
            'Report each as {"id": ..., "text": ...}. Under `trace: true`, have the '
            "instrumentation record content.",
        )
    return ""


def documents_not_reported() -> CaseError:
    return CaseError("the target did not report its documents", _HOW_TO_REPORT)
