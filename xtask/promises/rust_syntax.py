"""The types, bounds and generics of rustdoc's JSON, written as a user of the crates would write them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

Json = Any

STANDARD_CRATES = ("core", "alloc", "std")
# Rustdoc names the crate that defines an item, which is not always the one that users depend on.
FACADES = {"serde_core": "serde"}
PRELUDE = {
    *("AsRef", "Box", "Clone", "Copy", "Default", "Eq", "ExactSizeIterator", "Extend", "Fn", "FnMut", "FnOnce"),
    *("From", "Into", "IntoIterator", "Iterator", "Option", "Ord", "PartialEq", "PartialOrd", "Send", "Sized"),
    *("String", "Sync", "Vec"),
}


class UnnameableError(Exception):
    """An item of the workspace has no public path."""


@dataclass(frozen=True)
class Syntax:
    """Writes what is in one crate's JSON."""

    crate: Json
    # The public path of each of the workspace's items, by the path of its definition.
    public_paths: dict[str, str]
    # What to write for `Self`, and for an elided lifetime.
    self_type: str = "Self"
    elided: str = "'_"

    def name(self, id: int) -> str:
        parts: list[str] = self.crate["paths"][str(id)]["path"]
        definition = "::".join(parts)
        if definition in self.public_paths:
            return self.public_paths[definition]
        if parts[0].startswith("flyset"):
            raise UnnameableError(definition)
        if parts[0] not in STANDARD_CRATES:
            root = FACADES.get(parts[0], parts[0])
            return f"{root}::de::{parts[-1]}" if parts[1] == "de" else f"{root}::{parts[-1]}"
        if parts[-1] in PRELUDE or definition == "core::result::Result":
            return parts[-1]
        if parts[1:3] == ["sync", "atomic"]:
            return f"std::sync::atomic::{parts[-1]}"
        # The standard library defines items in private modules, and exports them from the one at the top.
        return f"std::{parts[1]}::{parts[-1]}"

    def type(self, node: Json) -> str:
        [(kind, inner)] = node.items()
        match kind:
            case "primitive":
                return "!" if inner == "never" else str(inner)
            case "generic":
                return self.self_type if inner == "Self" else str(inner)
            case "resolved_path":
                return self.path(inner)
            case "tuple":
                members = [self.type(member) for member in inner]
                return f"({members[0]},)" if len(members) == 1 else f"({', '.join(members)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "raw_pointer":
                return f"*{'mut' if inner['is_mutable'] else 'const'} {self.type(inner['type'])}"
            case "borrowed_ref":
                return self._reference(inner)
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                traits = [self.path(member["trait"]) for member in inner["traits"]]
                lifetimes = [self._lifetime(inner["lifetime"])] if inner["lifetime"] else []
                return f"dyn {' + '.join(traits + lifetimes)}"
            case "function_pointer":
                return self._function_pointer(inner["sig"])
            case "qualified_path":
                return f"<{self.type(inner['self_type'])} as {self.name(inner['trait']['id'])}>::{inner['name']}"
        raise NotImplementedError(f"a type of the kind {kind}")

    def _function_pointer(self, signature: Json) -> str:
        """Its elided lifetimes are its own."""
        own = replace(self, elided="'_")
        inputs = ", ".join(own.type(node) for _, node in signature["inputs"])
        return f"fn({inputs}) -> {own.type(signature['output'])}" if signature["output"] else f"fn({inputs})"

    def path(self, node: Json, associated: tuple[str, ...] = ()) -> str:
        """A type or trait with its arguments, to which `associated`, such as `Item = u32`, is added."""
        name = self.name(node["id"])
        given = node["args"] or {"angle_bracketed": {"args": [], "constraints": []}}
        if "parenthesized" in given:
            # The lifetimes that a closure's signature elides are its own.
            closure = replace(self, elided="'_")
            inputs = ", ".join(map(closure.type, given["parenthesized"]["inputs"]))
            return f"{name}({inputs}){closure.returns(given['parenthesized'])}"
        arguments = [self._argument(argument) for argument in given["angle_bracketed"]["args"]]
        constraints = [self._constraint(constraint) for constraint in given["angle_bracketed"]["constraints"]]
        return name + angled([*arguments, *constraints, *associated])

    def returns(self, signature: Json) -> str:
        return f" -> {self.type(signature['output'])}" if signature["output"] else ""

    def bounds(self, nodes: Json) -> str:
        return " + ".join(self._bound(node) for node in nodes)

    def parameters(self, generics: Json) -> list[str]:
        """Generic parameters as they are declared, with their bounds."""
        declared = []
        for parameter in named_parameters(generics):
            [(kind, inner)] = parameter["kind"].items()
            if kind == "const":
                declared.append(f"const {parameter['name']}: {self.type(inner['type'])}")
                continue
            bounds = " + ".join(inner["outlives"]) if kind == "lifetime" else self.bounds(inner["bounds"])
            declared.append(f"{parameter['name']}: {bounds}" if bounds else parameter["name"])
        return declared

    def predicates(self, generics: Json) -> list[str]:
        """The parts of the `where` clause."""
        bounded = [predicate["bound_predicate"] for predicate in generics["where_predicates"]]
        return [f"{self.type(it['type'])}: {self.bounds(it['bounds'])}" for it in bounded]

    def _lifetime(self, name: str | None) -> str:
        return self.elided if name is None or name == "'_" else name

    def _reference(self, node: Json) -> str:
        lifetime = self._lifetime(node["lifetime"])
        prefix = "&" if lifetime == "'_" else f"&{lifetime} "
        if node["is_mutable"]:
            prefix += "mut "
        target = self.type(node["type"])
        is_sum = target.startswith(("dyn ", "impl ")) and " + " in target
        return f"{prefix}({target})" if is_sum else prefix + target

    def _argument(self, node: Json) -> str:
        if "lifetime" in node:
            return self._lifetime(node["lifetime"])
        return self.type(node["type"]) if "type" in node else str(node["const"]["expr"])

    def _constraint(self, node: Json) -> str:
        binding = node["binding"]
        if "equality" in binding:
            return f"{node['name']} = {self.type(binding['equality']['type'])}"
        return f"{node['name']}: {self.bounds(binding['constraint'])}"

    def _bound(self, node: Json) -> str:
        if "outlives" in node:
            return self._lifetime(node["outlives"])
        if "use" in node:
            captured = [name for parameter in node["use"] for name in parameter.values()]
            return f"use<{', '.join(captured)}>"
        bound = node["trait_bound"]
        return ("?" if bound["modifier"] == "maybe" else "") + self.path(bound["trait"])


def named_parameters(generics: Json) -> list[Json]:
    """Without those that stand for an `impl Trait` argument."""
    return [it for it in generics["params"] if not it["kind"].get("type", {}).get("is_synthetic")]


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""
