"""Compiling and rendering. A template can reach the case's data, and nothing of Python's."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

import jinja2
from jinja2 import meta, nodes
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from jinja2.runtime import Context, LoopContext
from jinja2.sandbox import SandboxedEnvironment
from jinja2.utils import Namespace
from jinja2.visitor import NodeTransformer

from evalflow.errors import CaseError, describe
from evalflow.project.jinja import filters, values
from evalflow.project.templates import Missing
from evalflow.records import Case

_WORDS = {"null": "none", "elseif": "elif"}
_UNDEFINED_FIX = (
    "Add it to the case's vars, test it with `if` or `default`, or set `undefined: empty`."
)


class _NunjucksWords(Extension):
    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        before = ""
        for token in stream:
            if token.type == "assign" and before in ("eq", "ne"):
                # Jinja has no === or !==. A unary plus marks them for `_AsJavaScript`.
                yield Token(token.lineno, "add", "+")
            elif token.type == "name" and before != "dot":
                yield Token(token.lineno, "name", _WORDS.get(token.value, token.value))
            else:
                yield token
            before = token.type


def _call(name: str, first: nodes.Node, *rest: nodes.Node) -> nodes.Filter:
    return nodes.Filter(first, f"js {name}", list(rest), [], None, None, lineno=first.lineno)


def _without_mark(node: nodes.Node) -> tuple[nodes.Node, bool]:
    """The mark of === is on the leftmost part of what follows it."""
    if isinstance(node, nodes.Pos):
        return node.node, True
    for side in ("node", "left"):
        if isinstance(inner := getattr(node, side, None), nodes.Node):
            inner, is_marked = _without_mark(inner)
            setattr(node, side, inner)
            return node, is_marked
    return node, False


class _AsJavaScript(NodeTransformer):
    def visit(self, node: nodes.Node, *args: Any, **kwargs: Any) -> nodes.Node:
        self.generic_visit(node)
        if isinstance(node, nodes.If | nodes.CondExpr):
            node.test = _call("true", node.test)
        if isinstance(node, nodes.CondExpr) and node.expr2 is None:
            node.expr2 = nodes.Const("")
        if isinstance(node, nodes.Not):
            node.node = _call("true", node.node)
        if isinstance(node, nodes.For):
            node.iter = _call("loop", node.iter, nodes.Const(isinstance(node.target, nodes.Tuple)))
        if isinstance(node, nodes.And):
            return nodes.CondExpr(_call("true", node.left), node.right, node.left)
        if isinstance(node, nodes.Or):
            return nodes.CondExpr(_call("true", node.left), node.left, node.right)
        if isinstance(node, nodes.Concat):
            return _call("join", *node.nodes)
        if isinstance(node, nodes.Compare):
            left = node.expr
            for operand in node.ops:
                right, is_exact = _without_mark(operand.expr)
                left = _call("compare", left, nodes.Const(operand.op), right, nodes.Const(is_exact))
            return left
        return node


class _Environment(SandboxedEnvironment):
    intercepted_binops = values.OPERATORS

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        return values.calculate(operator, left, right)

    def getattr(self, obj: Any, attribute: str) -> Any:
        if isinstance(obj, LoopContext | Namespace):
            return super().getattr(obj, attribute)
        return self.getitem(obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        if isinstance(obj, jinja2.Undefined):
            return obj
        if isinstance(obj, dict):
            for key in (argument, values.printed(argument)):
                if key in obj:
                    return obj[key]
        elif isinstance(obj, str | list | tuple):
            methods = filters.TEXT_METHODS if isinstance(obj, str) else filters.LIST_METHODS
            if argument == "length":
                return filters.length(obj)
            if argument in methods:
                return functools.partial(methods[argument], obj)
            if (index := values.printed(argument)).isdecimal() and int(index) < len(obj):
                return obj[int(index)]
        return self.undefined(name=values.printed(argument))


def _shown(value: Any) -> str:
    if callable(value) and not isinstance(value, jinja2.Undefined):
        raise TypeError("a function cannot be printed")
    return values.printed(value)


def _as_list(function: Callable[..., Any]) -> Callable[..., Any]:
    return functools.wraps(function)(lambda *args, **kwargs: list(function(*args, **kwargs)))


@functools.cache
def _environment(is_strict: bool) -> _Environment:
    environment = _Environment(
        extensions=[_NunjucksWords],
        undefined=values.StrictAbsent if is_strict else values.Absent,
        finalize=_shown,
        keep_trailing_newline=True,
        optimized=False,
    )
    own: dict[str, Any] = environment.filters
    environment.filters = {
        **{name: own[name] for name in filters.KEPT_FILTERS},
        **{name: _as_list(own[name]) for name in filters.LAZY_FILTERS},
        **filters.FILTERS,
        "js true": values.is_true,
        "js join": values.joined,
        "js compare": values.compare,
        "js loop": filters.looped,
    }
    environment.tests.update(filters.TESTS)
    environment.globals = {name: environment.globals[name] for name in ("range", "namespace")}
    return environment


@functools.lru_cache(maxsize=1024)
def _compiled(template: str, is_strict: bool) -> jinja2.Template:
    environment = _environment(is_strict)
    tree = _AsJavaScript().visit(environment.parse(template))
    assert isinstance(tree, nodes.Template)
    return environment.from_string(tree.set_environment(environment).set_lineno(1))  # type: ignore[arg-type]


def check_jinja(template: str) -> None:
    """Raises `ValueError`: a cause, then a fix."""
    try:
        tree = _environment(True).parse(template)
        _compiled(template, True)
    except jinja2.TemplateSyntaxError as error:
        cause = f"is not valid Jinja on its line {error.lineno}: {error.message}"
        raise ValueError(f"{cause}\nPut braces that are text in {{% raw %}}.") from None
    if any(tree.find_all((nodes.Include, nodes.Extends, nodes.Import, nodes.FromImport))):
        raise ValueError("reads another template\nPut that text in the prompt, or in a var.")
    for used in tree.find_all(nodes.Filter):
        if used.name not in _environment(True).filters:
            raise ValueError(f'uses the unknown filter "{used.name}"\nSee docs/prompts.md.')
    for loop in tree.find_all(nodes.For):
        inside = list(loop.find_all(nodes.Assign))
        outside = [a for a in tree.find_all(nodes.Assign) if not any(a is own for own in inside)]
        earlier = _assigned([a for a in outside if a.lineno <= loop.lineno])
        if both := _assigned(inside) & earlier:
            raise ValueError(
                f'sets "{min(both)}" in a loop, and Jinja forgets that at the end of each round\n'
                "Use {% set ns = namespace(total=0) %}, and set ns.total in the loop."
            )


def _assigned(assignments: list[nodes.Assign]) -> set[str]:
    return {a.target.name for a in assignments if isinstance(a.target, nodes.Name)}


@functools.lru_cache(maxsize=1024)
def names_in(template: str) -> tuple[str, ...]:
    return tuple(sorted(meta.find_undeclared_variables(_environment(True).parse(template))))


def render_jinja(template: str, case: Case, *, is_strict: bool) -> str:
    """Raises `Missing` or `CaseError`."""
    data = {"vars": case.vars, **case.vars}
    if case.input:
        data["input"] = case.input_text
    if case.context or "context" not in data:
        data["context"] = case.context_text
    try:
        return _compiled(template, is_strict).render(data)
    except Exception as error:
        name = re.fullmatch(r"'(.*)' is undefined", str(error))
        if name and isinstance(error, jinja2.UndefinedError):
            raise Missing(name[1], _UNDEFINED_FIX) from None
        cause = f"the prompt cannot be filled in: {describe(error)}"
        raise CaseError(cause, "Check the prompt against this case's vars.") from None
