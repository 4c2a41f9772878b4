"""The data that evalflow works with: case, reply, score, draw, result, baseline, verdict, run.

Records are stored as JSON. A new field needs a default, and no field may be renamed or removed.
"""

from evalflow.records.baseline import Baseline, BaselineCase, BaselineUsed
from evalflow.records.case import Attachment, Case, SimulatedUser, Turn
from evalflow.records.draw import Draw, DrawRequest, LostCalls, Purpose, Status, Usage
from evalflow.records.message import Document, Exchange, Message, Tool, ToolCall, message_text
from evalflow.records.reply import Finish, Reply
from evalflow.records.result import CaseAtBase, Change, Result
from evalflow.records.run import Run
from evalflow.records.score import EPSILON, Score
from evalflow.records.setup import PromptUsed, Setup
from evalflow.records.verdict import ChecksAtBase, GateSettings, Reason, Shift, Summary, Verdict

__all__ = [
    "EPSILON",
    "Attachment",
    "Baseline",
    "BaselineCase",
    "BaselineUsed",
    "Case",
    "CaseAtBase",
    "Change",
    "ChecksAtBase",
    "Document",
    "Draw",
    "DrawRequest",
    "Exchange",
    "Finish",
    "GateSettings",
    "LostCalls",
    "Message",
    "PromptUsed",
    "Purpose",
    "Reason",
    "Reply",
    "Result",
    "Run",
    "Score",
    "Setup",
    "Shift",
    "SimulatedUser",
    "Status",
    "Summary",
    "Tool",
    "ToolCall",
    "Turn",
    "Usage",
    "Verdict",
    "message_text",
]
