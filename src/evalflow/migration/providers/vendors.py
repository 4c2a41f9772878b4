"""Which API, address and key a promptfoo provider's id stands for."""

import re
from typing import NamedTuple

from evalflow.errors import SetupError
from evalflow.migration.providers.borrowed import FAMILIES, NeedsPromptfoo


class Vendor(NamedTuple):
    type: str
    key_variable: str
    base_url: str = ""
    # The variables of the config's `env` that may hold its address.
    url_variables: tuple[str, ...] = ()


_VENDORS = {
    "openai": Vendor("openai", "OPENAI_API_KEY", "", ("OPENAI_API_BASE_URL", "OPENAI_BASE_URL")),
    "azure": Vendor(
        "azure",
        "AZURE_API_KEY",
        "",
        (
            "AZURE_API_BASE_URL",
            "AZURE_OPENAI_API_BASE_URL",
            "AZURE_OPENAI_BASE_URL",
            "AZURE_API_HOST",
            "AZURE_OPENAI_API_HOST",
        ),
    ),
    "anthropic": Vendor("anthropic", "ANTHROPIC_API_KEY", "", ("ANTHROPIC_BASE_URL",)),
    "google": Vendor("gemini", "GOOGLE_API_KEY", "", ("GOOGLE_API_BASE_URL", "GOOGLE_API_HOST")),
    "groq": Vendor("groq", "GROQ_API_KEY"),
    "openrouter": Vendor("openrouter", "OPENROUTER_API_KEY"),
    "ollama": Vendor("ollama", "", "", ("OLLAMA_BASE_URL",)),
    "cerebras": Vendor("openai", "CEREBRAS_API_KEY", "https://api.cerebras.ai/v1"),
    "deepseek": Vendor("openai", "DEEPSEEK_API_KEY", "https://api.deepseek.com/v1"),
    "fireworks": Vendor("openai", "FIREWORKS_API_KEY", "https://api.fireworks.ai/inference/v1"),
    "github": Vendor("openai", "GITHUB_TOKEN", "https://models.github.ai/inference"),
    "hyperbolic": Vendor("openai", "HYPERBOLIC_API_KEY", "https://api.hyperbolic.xyz/v1"),
    "litellm": Vendor("openai", "LITELLM_API_KEY", "http://localhost:4000", ("LITELLM_API_BASE",)),
    "llamaapi": Vendor("openai", "LLAMA_API_KEY", "https://api.llama.com/compat/v1"),
    "localai": Vendor("openai", "", "http://localhost:8080/v1", ("LOCALAI_BASE_URL",)),
    "mistral": Vendor("openai", "MISTRAL_API_KEY", "https://api.mistral.ai/v1"),
    "perplexity": Vendor("openai", "PERPLEXITY_API_KEY", "https://api.perplexity.ai"),
    "togetherai": Vendor("openai", "TOGETHER_API_KEY", "https://api.together.xyz/v1"),
    "xai": Vendor("openai", "XAI_API_KEY", "https://api.x.ai/v1"),
}
_OTHER_NAMES = {"azureopenai": "azure", "palm": "google"}
_CHAT = ("chat", "messages", "responses", "completion")
_NOT_TEXT = re.compile(
    r"embeddings?|image|video|audio|moderation|realtime|transcription|tts|speech|live|voice|"
    r"feature-extraction|sentence-similarity|(?:text|token)-classification"
)
_AGENT = re.compile(r"assistant|agents?|chatkit|codex.*|foundry-agent|claude-(?:agent-sdk|code)")


class Model(NamedTuple):
    family: str
    vendor: Vendor
    # "responses", "completion", or anything else for a chat.
    api: str
    name: str


def model_of(id_: str) -> Model:
    family, _, rest = id_.partition(":")
    family = _OTHER_NAMES.get(family, family)
    api, _, name = rest.partition(":")
    cause = f'the provider "{id_}" has no counterpart here'
    if _NOT_TEXT.fullmatch(api):
        raise SetupError(cause, "Call it from a Python or JavaScript provider that returns text.")
    if family not in (*_VENDORS, *FAMILIES):
        raise SetupError(
            f"{cause}, and is not the id of a text provider of promptfoo's",
            'An id starts with its kind, as in "openai:MODEL", "http" or "file://app.py". A name '
            'of your own goes under "label".',
        )
    is_completion = api == "completion" and family != "ollama"
    if family not in _VENDORS or _AGENT.fullmatch(api) or is_completion:
        raise NeedsPromptfoo("evalflow has no provider of this kind")
    if api not in _CHAT:
        api, name = "completion" if family == "ollama" else "chat", rest
    return Model(family, _VENDORS[family], api, name)
