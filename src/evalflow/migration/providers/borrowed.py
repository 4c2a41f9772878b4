"""A provider that evalflow does not have, called through promptfoo's npm package."""

import re
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.environment import Environment, is_credential, variable_name

# Those of promptfoo's providers that can answer with text, besides the ones in vendors.py.
FAMILIES = (
    *("a2a", "abliteration", "ai21", "aimlapi", "alibaba", "alicloud", "aliyun", "atlascloud"),
    *("bedrock", "bedrock-agent", "browser", "cloudera", "cloudflare-ai", "cloudflare-gateway"),
    *("cohere", "cometapi", "dashscope", "databricks", "docker", "envoy", "f5", "helicone", "hf"),
    *("huggingface", "jfrog", "llama", "mcp", "meta", "minimax", "mlflow-gateway", "moonshot"),
    *("n8n", "novita", "nscale", "nvidia", "openclaw", "opencode", "openinterpreter"),
    *("orcarouter", "portkey", "qwak", "replicate", "sagemaker", "snowflake", "truefoundry"),
    *("vercel", "vertex", "watsonx", "webhook", "websocket", "ws", "wss"),
)
# A header, a field of JSON or a field of a form, inside a longer text.
_FIELD = re.compile(r"""([\w-]+)["']?[ \t]*[:=][ \t]*["']?(?:(?i:bearer|basic|token) )?""")
_VALUE = re.compile(r"""[^\s"'&,;{}$]{8,}""")


class NeedsPromptfoo(SetupError):
    """evalflow's own providers cannot do this, and promptfoo's can."""


def require_package(folder: Path, id_: str, cause: str) -> None:
    """Without it the new project could not run, so it would not have moved whole."""
    folder = folder.absolute()
    if not any((each / "node_modules/promptfoo").is_dir() for each in (folder, *folder.parents)):
        kind = id_.partition("://")[0]  # An address may hold a key.
        raise SetupError(
            f'the provider "{kind}" cannot move, as {cause}',
            "To call it through promptfoo's package, run `npm install promptfoo` here and convert "
            "again. Or write a `python` or `command` provider.",
        )


def note(name: str, cause: str) -> str:
    return (
        f"{name} is called through promptfoo's package, as {cause}. It needs `node` and `npm "
        "install promptfoo`. Its replies are never cached, and its latency includes the seconds "
        "that the package takes to start."
    )


def without_keys(config: dict[str, Any], owner: str, environment: Environment) -> dict[str, Any]:
    """With variables for the keys in places where `Environment.for_code` does not look."""
    config = dict(config)
    auth = config.get("auth")
    if isinstance(auth, dict) and auth.get("value"):
        variable = environment.withhold(auth["value"], variable_name(owner, "API_KEY"))
        config["auth"] = {**auth, "value": f"{{{{env.{variable}}}}}"}
    for key in ("request", "body", "messageTemplate"):
        if isinstance(config.get(key), str):
            config[key] = _text_without_keys(config[key], owner, environment)
    return config


def _text_without_keys(text: str, owner: str, environment: Environment) -> str:
    for field in reversed(list(_FIELD.finditer(text))):
        value = _VALUE.match(text, field.end())
        if value and is_credential(field[1]):
            variable = environment.withhold(value[0], variable_name(owner, field[1]))
            text = f"{text[: value.start()]}{{{{env.{variable}}}}}{text[value.end() :]}"
    return text
