"""The public names of the Python package, with their members and arguments."""

import importlib
import inspect
import sys
import typing
from collections.abc import Callable, Iterator
from typing import Any
from unittest.mock import MagicMock

from facts import REQUIRES, Fact

MODULES = ["flyset", "flyset.pylate", "flyset.ray"]
# Mocks stand in for these, since signatures need no cluster.
MOCKED = ["ray", "ray.data", "ray.exceptions"]
# The special methods that give a class a public use.
PROTOCOLS = ["__contains__", "__enter__", "__eq__", "__exit__", "__getitem__", "__iter__", "__len__", "__reduce__"]


def facts() -> Iterator[Fact]:
    for name in MOCKED:
        sys.modules[name] = MagicMock()
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            yield from _of_name(f"{module.__name__}.{name}", getattr(module, name))


def _of_name(subject: str, value: object) -> Iterator[Fact]:
    yield Fact(subject, "is exported")
    if typing.is_typeddict(value):
        yield from _of_typed_dict(subject, value)
    elif isinstance(value, type):
        yield from _of_class(subject, value)
    elif callable(value):
        yield from _of_signature(subject, value)


def _of_typed_dict(subject: str, options: Any) -> Iterator[Fact]:  # noqa: ANN401
    for key in options.__annotations__:
        yield Fact(subject, f"has the key {key}")
    for key in options.__required_keys__:
        yield Fact(subject, REQUIRES + key)


def _of_class(subject: str, cls: type) -> Iterator[Fact]:
    members: dict[str, object] = {}
    for base in reversed(cls.__mro__):
        if base.__module__ != "builtins":
            members |= vars(base)
        elif base is not object:
            yield Fact(subject, f"inherits from {base.__name__}")
    if "_fields" in members:
        # Callers unpack a named tuple, so it cannot grow.
        yield Fact(subject, f"unpacks as {members['_fields']}")
    if "__call__" in members:
        yield from _of_signature(f"{subject}.__call__", cls.__call__)
    if "__init__" in members or "__new__" in members:
        yield from _of_signature(subject, cls)
    for name, member in members.items():
        if name in PROTOCOLS:
            yield Fact(subject, f"has {name}")
        elif not name.startswith("_"):
            yield from _of_member(f"{subject}.{name}", member, getattr(cls, name))


def _of_member(subject: str, declared: object, member: object) -> Iterator[Fact]:
    if not callable(member):
        yield Fact(subject, "is an attribute")
        return
    is_on_class = isinstance(declared, classmethod | staticmethod)
    yield Fact(subject, "is a method of the class" if is_on_class else "is a method")
    yield from _of_signature(subject, member)


def _of_signature(subject: str, function: Callable[..., object]) -> Iterator[Fact]:
    parameters = [it for it in inspect.signature(function).parameters.values() if it.name != "self"]
    for position, parameter in enumerate(parameters, start=1):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield Fact(subject, f"takes {parameter.kind.description} arguments")
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield Fact(subject, f"takes {parameter.name} at position {position}")
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield Fact(subject, f"takes {parameter.name} by keyword")
        if parameter.default is parameter.empty:
            yield Fact(subject, REQUIRES + parameter.name)
        else:
            yield Fact(subject, f"{parameter.name} defaults to {parameter.default!r}")
