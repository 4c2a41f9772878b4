"""The gate's rules, one in each module."""

import functools
import importlib
import pkgutil

from evalflow.gate.rule import Rule


@functools.cache
def all_rules() -> tuple[Rule, ...]:
    """Every rule in this folder, in the order in which their reasons are listed."""
    rules: list[Rule] = []
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        for value in vars(module).values():
            is_rule = isinstance(value, type) and issubclass(value, Rule)
            if is_rule and value.__module__ == module.__name__:
                rules.append(value())
    return tuple(sorted(rules, key=lambda rule: rule.order))
