from langchain.agents import create_agent
from langchain.agents.structured_output import ToolStrategy
from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever
from langchain_core.tools import ToolException, tool
from langchain_openai import ChatOpenAI
from openinference.instrumentation.langchain import LangChainInstrumentor
from pydantic import BaseModel

LangChainInstrumentor().instrument()


class Policies(BaseRetriever):
    def _get_relevant_documents(self, query, *, run_manager):
        return [Document("Refunds take 30 days.", id="policy-3", metadata={"source": "policy-3"})]


@tool
def find_order(order_id: int) -> str:
    """Look up an order."""
    Policies().invoke("refunds")
    return f"order {order_id} is paid"


@tool
def refund(order_id: int, reason: str) -> str:
    """Refund an order."""
    if reason == "none":
        raise ToolException("a reason is needed")
    return f"refunded {order_id}"


@tool
def delete_account(user: str) -> str:
    """Delete an account."""
    return "deleted"


class Answer(BaseModel):
    text: str


refund.handle_tool_error = True
model, tools = ChatOpenAI(model="gpt-4o-mini"), [find_order, refund, delete_account]
agent = create_agent(model, tools)
structured_agent = create_agent(model, tools, response_format=ToolStrategy(Answer))


def answer(question):
    return agent.invoke({"messages": [("user", question)]})["messages"][-1].content


async def structured(question):
    state = await structured_agent.ainvoke({"messages": [("user", question)]})
    return state["structured_response"].text


def extracted(question):
    return model.with_structured_output(Answer, method="function_calling").invoke(question).text
