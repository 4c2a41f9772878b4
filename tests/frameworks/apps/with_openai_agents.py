from agents import Agent, Runner, function_tool, set_trace_processors
from openinference.instrumentation.openai_agents import OpenAIAgentsInstrumentor

set_trace_processors([])  # Its own processor posts to OpenAI.
OpenAIAgentsInstrumentor().instrument()


@function_tool
def find_order(order_id: int) -> str:
    """Look up an order."""
    return f"order {order_id} is paid"


@function_tool
async def refund(order_id: int, reason: str) -> str:
    """Refund an order."""
    if reason == "none":
        raise ValueError("a reason is needed")
    return f"refunded {order_id}"


@function_tool
def delete_account(user: str) -> str:
    """Delete an account."""
    return "deleted"


agent = Agent("support", model="gpt-4o-mini", tools=[find_order, refund, delete_account])
desk = Agent("desk", model="gpt-4o-mini", handoffs=[agent])


async def answer(question):
    return (await Runner.run(agent, question)).final_output


async def handed_off(question):
    return (await Runner.run(desk, question)).final_output
