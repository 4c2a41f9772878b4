from openinference.instrumentation.openai import OpenAIInstrumentor
from with_langgraph import answer

OpenAIInstrumentor().instrument()

__all__ = ["answer"]
