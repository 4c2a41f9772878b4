from pydantic import BaseModel
from pydantic_ai import Agent, ModelRetry

Agent.instrument_all()


def find_order(order_id: int) -> str:
    """Look up an order."""
    return f"order {order_id} is paid"


async def refund(order_id: int, reason: str) -> str:
    """Refund an order."""
    if reason == "none":
        raise ModelRetry("a reason is needed")
    return f"refunded {order_id}"


def delete_account(user: str) -> str:
    """Delete an account."""
    return "deleted"


class Answer(BaseModel):
    text: str


agent = Agent("openai-chat:gpt-4o-mini", tools=[find_order, refund, delete_account])


async def answer(question):
    return (await agent.run(question)).output


async def structured(question):
    return (await agent.run(question, output_type=Answer)).output.text
