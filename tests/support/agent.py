"""A Python application that replies with the steps that a test gives it."""

import json

_PROGRAM = """
    import json, pathlib
    import evalflow

    def run(input, conversation_id):
        replies = json.loads((pathlib.Path(__file__).parent / "replies.json").read_text())
        fields = replies[input]
        if "tool_calls" in fields:
            fields["tool_calls"] = [evalflow.ToolCall(**call) for call in fields["tool_calls"]]
        if "documents" in fields:
            fields["documents"] = [evalflow.Document(**each) for each in fields["documents"]]
        return evalflow.Reply(fields.pop("text", "Done."), **fields)
"""


def install(ws, **sections):
    ws.write("agent.py", _PROGRAM)
    config = {"providers": {"agent": {"type": "python", "function": "agent:run"}}, **sections}
    ws.write("evalflow.yaml", json.dumps(config))


def replies(ws, **by_input):
    ws.write("replies.json", json.dumps(by_input))


def call(name, result=None, error=None, step=None, id=None, **arguments):
    fields = {"result": result, "error": error, "step": step, "id": id}
    return {"name": name, "arguments": arguments, **fields}
