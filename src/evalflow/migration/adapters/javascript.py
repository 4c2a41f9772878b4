"""The generated JavaScript: the adapter, and a module that holds the inline code."""

import json
import re
from typing import Any

from evalflow.migration.adapters.code_files import FOLDER, CodeFile, template_text

ADAPTER = f"{FOLDER}/promptfoo.mjs"
INLINE = f"{FOLDER}/inline.cjs"
_HEADER = (
    "// The JavaScript that stood in the promptfoo config. evalflow.yaml names each function.\n"
)
_STRING_OR_SEMICOLON = re.compile(r"""\\.|(["'`])(?:\\.|(?!\1).)*\1|;""")
_FUNCTION = re.compile(r"(?:async\s+)?(?:function\b|\([^()]*\)\s*=>|\w+\s*=>)")


class JavaScript:
    def __init__(self) -> None:
        self._is_used = False
        self.has_typescript = False
        # (kind, parameters, body) -> the function's name
        self._inline: dict[tuple[str, str, str], str] = {}

    def command(self, role: str, file: CodeFile, config: dict[str, Any] | None = None) -> list[str]:
        """The file is an argument of its own, so that evalflow notices when it changes."""
        self._is_used = True
        self.has_typescript |= file.path.endswith((".ts", ".cts", ".mts"))
        command = ["node", ADAPTER, role, file.path]
        if file.function or config:
            command.append(file.function or "default")
        return [*command, json.dumps(config, default=str)] if config else command

    def inline(self, kind: str, code: str) -> CodeFile:
        """As in promptfoo, one line is an expression and several are a function's body."""
        returns = re.search(r"\b(return|throw)\b", code)
        if "\n" not in code.rstrip() and (kind == "check" or "\n" not in code or not returns):
            code = _returning(code)
        return self._function(kind, "output, context", code)

    def response_reader(self, code: str) -> CodeFile:
        code = code.rstrip("; \n")
        if _FUNCTION.match(code):
            code = f"({code})(json, text, context)"
        return self._function("response", "json, text, context", f"return ({code}\n);")

    def _function(self, kind: str, parameters: str, body: str) -> CodeFile:
        number = 1 + sum(key[0] == kind for key in self._inline)
        return CodeFile(
            INLINE, self._inline.setdefault((kind, parameters, body), f"{kind}_{number}")
        )

    def files(self) -> dict[str, str]:
        files = {}
        if self._is_used:
            files[ADAPTER] = template_text("promptfoo.mjs")
        if self._inline:
            files[INLINE] = _HEADER + "".join(
                f"\nexports.{name} = function ({parameters}) {{\n{_indented(body)}\n}};\n"
                for (_, parameters, body), name in self._inline.items()
            )
        return files


def _returning(line: str) -> str:
    line = line.strip().rstrip("; ")
    if re.match(r"return\b", line):
        return f"{line};"
    if not re.match(r"(const|let|var)\s", line):
        return f"return {line};"
    ends = [match.end() for match in _STRING_OR_SEMICOLON.finditer(line) if match[0] == ";"]
    if not ends:
        return f"{line};"
    return f"{line[: ends[-1]]}\n{_returning(line[ends[-1] :])}"


def _indented(body: str) -> str:
    """White space inside a string of several lines is part of the string."""
    body = body.strip("\n")
    if "`" in body or "\\\n" in body:
        return body
    return "\n".join(f"  {line}".rstrip() for line in body.split("\n"))
