"""Agents whose `pay` needs approval. The amount decides: 1 gets it, 2 is denied, 3 waits."""

DENIAL = "Not today."


def pay(amount: int) -> str:
    """Pay."""
    return "paid"


async def with_pydantic_ai(question):
    from pydantic_ai import Agent, DeferredToolRequests, DeferredToolResults, Tool, ToolDenied

    Agent.instrument_all()
    tools = [Tool(pay, requires_approval=True)]
    agent = Agent("openai-chat:gpt-4o-mini", tools=tools, output_type=[str, DeferredToolRequests])
    result = await agent.run(question)
    (call,) = result.output.approvals
    if (amount := call.args_as_dict()["amount"]) < 3:
        decided = DeferredToolResults(
            approvals={call.tool_call_id: amount == 1 or ToolDenied(DENIAL)}
        )
        await agent.run(message_history=result.all_messages(), deferred_tool_results=decided)
    return "ok"


async def with_langgraph(question):
    from langchain.agents import create_agent
    from langchain.agents.middleware import HumanInTheLoopMiddleware
    from langgraph.checkpoint.memory import InMemorySaver
    from langgraph.types import Command
    from with_langgraph import model

    asking = [HumanInTheLoopMiddleware({"pay": {"allowed_decisions": ["approve", "respond"]}})]
    agent = create_agent(model, [pay], middleware=asking, checkpointer=InMemorySaver())
    config = {"configurable": {"thread_id": "1"}}
    state = await agent.ainvoke({"messages": [("user", question)]}, config)
    if (amount := state["messages"][-1].tool_calls[0]["args"]["amount"]) < 3:
        decision = {"type": "approve"} if amount == 1 else {"type": "respond", "message": DENIAL}
        await agent.ainvoke(Command(resume={"decisions": [decision]}), config)
    return "ok"


async def with_openai_agents(question):
    from agents import Runner, function_tool
    from with_openai_agents import agent

    agent = agent.clone(tools=[function_tool(pay, needs_approval=True)])
    result = await Runner.run(agent, question)
    (call,), state = result.interruptions, result.to_state()
    if "3" not in call.arguments:
        (state.approve if "1" in call.arguments else state.reject)(call)
        await Runner.run(agent, state)
    return "ok"


async def guarded(question):
    from agents import Runner, ToolGuardrailFunctionOutput, function_tool, tool_input_guardrail
    from with_openai_agents import agent

    @tool_input_guardrail
    def small(data):
        if "1" in data.context.tool_arguments:
            return ToolGuardrailFunctionOutput.allow()
        return ToolGuardrailFunctionOutput.reject_content(DENIAL)

    tools = [function_tool(pay, tool_input_guardrails=[small])]
    return (await Runner.run(agent.clone(tools=tools), question)).final_output
