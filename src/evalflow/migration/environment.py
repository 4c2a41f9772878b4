"""promptfoo's `env` and `{{ env.NAME }}`. No value of this process's environment is read."""

import copy
import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.document import map_leaves, to_text
from evalflow.migration.findings import Findings
from evalflow.migration.located import like, place_of

_REFERENCE = re.compile(
    r"""\{\{\s*env(?:\.(\w+)|\[['"](\w+)['"]\])\s*"""
    r"""(?:(?:\|\s*(?:default|d)\(|or\b)\s*(?:'([^']*)'|"([^"]*)"|([\d.]+))\s*(?:,\s*true\s*)?\)?\s*)?\}\}"""
)
# {{ env.A or env.B or 'text' }}
_CHOICE = re.compile(r"\{\{\s*((?:env\.\w+\s+or\s+){2,})('[^']*'|\"[^\"]*\")\s*\}\}")
USES_ENV = re.compile(r"\{[{%][^}]*(?<![\w.])env[.\[]")
_CREDENTIAL = re.compile(
    r"(?i)(?:key|token|secret|password|passwd|credentials?|auth|authorization|cookie|sig)$"
)
_KEY_NAME = re.compile(r"(?i)api|access|secret|private|subscription|license|auth")
# A word such as "lm-studio" is a placeholder, and may well stand elsewhere in the project.
_REAL_KEY = re.compile(r"(?=.*\d).{8,}|.{20,}")
_KEY_OR_PASSWORD = re.compile(r"^(?:sk-|gsk_|ghp_|hf_|AIza|xox.-)\S{12,}|//[^/\s]*:[^/\s]*@")
_CHANGES_RESULTS = re.compile(
    r"(?:OPENAI|ANTHROPIC)_(?:TEMPERATURE|TOP_P|MAX_\w+|\w+_PENALTY|STOP|API_HOST)|"
    r"PROMPTFOO_(?:CSV_DELIMITER|PROMPT_SEPARATOR|DISABLE_(?:TEMPLAT|VAR_|JSON_|REF_|OBJECT_)\w+)"
)


def is_credential(name: str) -> bool:
    return bool(_CREDENTIAL.search(name))


def variable_in(text: Any) -> str | None:
    """The name, if the text is only `{{ env.NAME }}` or `${NAME}`."""
    if found := _REFERENCE.fullmatch(str(text).strip()):
        return found[1] or found[2]
    found = re.fullmatch(r"\$\{?([A-Z][A-Z0-9_]*)\}?", str(text))
    return found[1] if found else None


class Environment:
    def __init__(self, values: dict[str, Any], findings: Findings) -> None:
        self._findings = findings
        # Each key found in the config, with the variable that takes its place.
        self.secrets: dict[str, str] = {}
        self.settings = self.settings_in(values)

    def settings_in(self, values: dict[str, Any]) -> dict[str, str]:
        """The values of an `env` section that are not keys."""
        settings = {}
        for name, value in values.items():
            if is_credential(name) or _KEY_OR_PASSWORD.search(str(value)):
                self.withhold(value, name)
            elif _CHANGES_RESULTS.fullmatch(name):
                fix = "Set it in the provider's config if it is a parameter, and remove it here."
                self._findings.report(place_of(values, name), f"env.{name} is not followed", fix)
            elif variable_in(value) != name:
                settings[name] = to_text(value)
                self._findings.note(
                    f"env.{name} is filled in where the config uses it. "
                    "If your own code reads it, put it in .env."
                )
        return settings

    def withhold(self, value: Any, variable: str) -> str:
        """The name of the variable from which a key is to be read."""
        if named := variable_in(value):
            return named
        text = to_text(value)
        if _REAL_KEY.fullmatch(text) and not USES_ENV.search(text):
            self.secrets.setdefault(text, variable)
        self._findings.note(f"A key in the config was not copied. Put it in .env as {variable}.")
        return variable

    def hidden(self, value: Any) -> Any:
        """With no key in any of its texts."""

        def hide(text: str) -> str:
            for secret, variable in self.secrets.items():
                text = text.replace(secret, f"${{{variable}}}")
            return text

        return map_leaves(value, hide, str)

    def filled(self, value: Any) -> Any:
        """With the config's own settings, and the defaults that references give, filled in."""
        if isinstance(value, dict):
            return like(value, {key: self.filled(item) for key, item in value.items()})
        if isinstance(value, list):
            return like(value, [self.filled(item) for item in value])
        if not isinstance(value, str):
            return value
        return _REFERENCE.sub(self._known, _CHOICE.sub(self._chosen, value))

    def _chosen(self, found: re.Match[str]) -> str:
        names = re.findall(r"env\.(\w+)", found[1])
        if any(map(is_credential, names)):
            return found[0]
        for name in names:
            if self.settings.get(name):
                return self.settings[name]
            self._findings.note(f"env.{name} was replaced by its default, and is no longer read.")
        return found[2][1:-1]

    def _known(self, found: re.Match[str]) -> str:
        name = found[1] or found[2]
        default = next((text for text in found.groups()[2:] if text is not None), None)
        if name in self.settings:
            return self.settings[name]
        if default is None or is_credential(name):
            return found[0]
        self._findings.note(f"env.{name} was replaced by its default, and is no longer read.")
        return default

    def deferred(self, text: str) -> str:
        """With `${NAME}`, which a provider fills in when it runs."""
        text = _REFERENCE.sub(lambda found: f"${{{found[1] or found[2]}}}", text)
        refuse_env(text, "a provider's setting")
        return text

    def for_code(self, value: Any, owner: str, key: str = "") -> Any:
        """A config for the user's own code, with `{{env.NAME}}` in place of each key.

        The adapters fill that in. As in promptfoo, a `${NAME}` that the user wrote is only text.
        """
        if isinstance(value, dict):
            return {k: self.for_code(item, owner, k) for k, item in value.items()}
        if isinstance(value, list):
            return [self.for_code(item, owner, key) for item in value]
        if not isinstance(value, str) or not value:
            return value
        if re.match(r"(?:webhook:)?(?:http|ws)s?://", value):
            text = self.address(value, owner)
        else:
            text = self.field(key, value, owner)
        return re.sub(
            r"\$\{(\w+)\}",
            lambda found: found[0] if found[0] in value else f"{{{{env.{found[1]}}}}}",
            text,
        )

    def with_own(self, values: dict[str, Any]) -> "Environment":
        """As a provider with an `env` of its own sees it. The two share their `secrets`."""
        own = copy.copy(self)
        own.settings = self.settings | self.settings_in(values)
        return own

    def field(self, name: str, text: str, owner: str) -> str:
        """Unlike a header, a field such as "sort_key" is seldom a credential."""
        is_plain = name.lower().endswith("key") and not _KEY_NAME.search(name)
        if is_plain and not _KEY_OR_PASSWORD.search(text):
            return self.deferred(text)
        return self.header(name, text, owner)

    def header(self, name: str, value: Any, owner: str) -> str:
        text = self.deferred(to_text(value))
        is_secret = is_credential(name) or re.fullmatch(r"(?i)(bearer|basic) \S{8,}", text)
        is_secret = is_secret or _KEY_OR_PASSWORD.match(text)
        if not is_secret or re.fullmatch(r"(\w+[ =])?(\$\{\w+\}|\{\{.*\}\})", text):
            return text
        scheme = re.match(r"(?i)(?:(?:bearer|basic|token) )?", text)
        assert scheme
        variable = self.withhold(text[scheme.end() :], variable_name(owner, name))
        return f"{scheme[0]}${{{variable}}}"

    def address(self, url: str, owner: str) -> str:
        """Without a password, or a key in its query."""

        def hidden(found: re.Match[str]) -> str:
            name = found[1].strip("?&=") if found[1][0] in "?&" else "password"
            if not is_credential(name) or "{" in found[2]:
                return found[0]
            return f"{found[1]}${{{self.withhold(found[2], variable_name(owner, name))}}}"

        url = re.sub(r"(//[^/:@]*:)([^/@]+)(?=@)", hidden, self.deferred(url))
        return re.sub(r"([?&][\w-]+=)([^&]+)", hidden, url)


def variable_name(*parts: str) -> str:
    return re.sub(r"[^A-Z0-9]+", "_", "_".join(parts).upper()).strip("_0123456789")


def refuse_env(text: str, what: str) -> None:
    if USES_ENV.search(text):
        fix = "Write the value in place, or give it under `env` in the config."
        raise SetupError(f"{what} takes a value from the environment", fix)
