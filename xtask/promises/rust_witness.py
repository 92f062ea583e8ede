"""Writes Rust that compiles only while every public item of a release is as it was, from rustdoc's JSON.

Each item is used in every way that its users may. So an exhaustive struct or enum is taken apart without a wildcard,
and a trait is implemented with only its required methods. No path of a definition is used, so items may move.
"""

from __future__ import annotations

import itertools
import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from facts import FROZEN
from rust_syntax import Json, Syntax, angled, named_parameters

# Rustdoc's JSON is unstable. This is the version that was read when this was last run.
FORMAT_VERSION = 57
# The other auto traits follow from private fields, and few callers need them.
AUTO_TRAITS = ("Send", "Sync")
# Stable Rust cannot name the first two, and a bound on the last says nothing.
IGNORED_TRAITS = ("StructuralPartialEq", "TrivialClone", "Drop")
# Names for lifetimes that the source elides. A function that uses one declares it.
ADDED_LIFETIMES = ("'any", "'this")


def exports(crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, int]]:
    """The public path and the id of each item under a module."""
    for id in module["inner"]["module"]["items"]:
        item = crate["index"][str(id)]
        name = item["name"]
        if use := item["inner"].get("use"):
            if use["is_glob"]:
                raise NotImplementedError(f"the glob export of {use['source']}")
            name = use["name"]
            id = use["id"]
        target = crate["index"].get(str(id))
        if target and "module" in target["inner"]:
            yield from exports(crate, target, f"{prefix}::{name}")
        else:
            yield f"{prefix}::{name}", id


def crate_exports(crate: Json) -> list[tuple[str, int]]:
    root = crate["index"][str(crate["root"])]
    return sorted(exports(crate, root, root["name"]))


def definition(crate: Json, id: int) -> str:
    return "::".join(crate["paths"][str(id)]["path"])


class Witness:
    """The lines for one crate."""

    def __init__(self, syntax: Syntax, numbers: Iterator[int]) -> None:
        self.syntax = syntax
        self.numbers = numbers

    def item(self, id: int) -> Json:
        return self.syntax.crate["index"][str(id)]

    def of_item(self, path: str, id: int) -> Iterator[str]:
        item = self.item(id)
        [(kind, inner)] = item["inner"].items()
        match kind:
            case "function":
                yield from self._of_function(self.syntax, path, inner, [])
            case "constant":
                yield f"const _: {self.syntax.type(inner['type'])} = {path};"
            case "type_alias":
                yield self._same_type(path + _arguments(inner), self.syntax.type(inner["type"]), inner)
            case "struct":
                yield from self._of_struct(path, item)
                yield from self._of_impls(inner["impls"])
            case "enum":
                yield from self._of_enum(path, item)
                yield from self._of_impls(inner["impls"])
            case "trait":
                yield from self._of_trait(path, inner)
            case _:
                raise NotImplementedError(f"{path}, which is a {kind}")

    def of_second_path(self, path: str, first: str, id: int) -> Iterator[str]:
        """That a re-export is the same item as `first`."""
        [(kind, inner)] = self.item(id)["inner"].items()
        if kind == "trait":
            yield f"fn {self._name()}(it: impl {path}) -> impl {first} {{ it }}"
        elif kind in ("struct", "enum", "type_alias"):
            yield self._same_type(path + _arguments(inner), first + _arguments(inner), inner)
        else:
            yield from self.of_item(path, id)

    def _name(self) -> str:
        return f"f{next(self.numbers)}"

    def _header(self, syntax: Syntax, generics: list[Json], signature: str) -> str:
        """A new function, up to its body."""
        extra = [lifetime for lifetime in ADDED_LIFETIMES if lifetime in signature]
        parameters = [*extra, *(parameter for it in generics for parameter in syntax.parameters(it))]
        parameters.sort(key=lambda parameter: not parameter.startswith("'"))
        predicates = [predicate for it in generics for predicate in syntax.predicates(it)]
        clause = f" where {', '.join(predicates)}" if predicates else ""
        return f"fn {self._name()}{angled(parameters)}{signature}{clause}"

    def _same_type(self, one: str, other: str, inner: Json) -> str:
        return self._header(self.syntax, [inner["generics"]], f"(it: *mut {one}) -> *mut {other}") + " { it }"

    def _of_function(self, syntax: Syntax, path: str, function: Json, outer: list[Json]) -> Iterator[str]:
        generics = [*outer, function["generics"]]
        signature = function["sig"]
        inputs = [syntax.type(type) for _, type in signature["inputs"]]
        output = syntax.returns(signature)
        # Outside a method, the lifetime that the result takes from `&self` needs a name.
        named = replace(syntax, elided="'this")
        if _borrows_self(signature) and named.returns(signature) != output:
            inputs[0] = inputs[0].replace("&", "&'this ", 1)
            output = named.returns(signature)

        types = [it["name"] for it in named_parameters(function["generics"]) if "lifetime" not in it["kind"]]
        callee = f"{path}::{angled(types)}" if types else path
        unsafe = "unsafe " if function["header"]["is_unsafe"] else ""
        pointer = f"{unsafe}fn({', '.join(inputs)}){output}"
        # A function pointer holds the types exactly. A call allows coercions, but can say `impl` and `const`.
        is_opaque = "impl " in pointer
        if not is_opaque:
            yield self._header(syntax, generics, f"() -> {pointer}") + f" {{ {callee} }}"
        if is_opaque or function["header"]["is_const"]:
            names = [f"a{at}" for at in range(len(inputs))]
            declared = ", ".join(f"{name}: {type}" for name, type in zip(names, inputs, strict=True))
            const = "const " if function["header"]["is_const"] else ""
            header = self._header(syntax, generics, f"({declared}){output}")
            yield f"{const}{unsafe}{header} {{ {callee}({', '.join(names)}) }}"

    def _pattern(self, path: str, item: Json, kind: Json) -> tuple[str, str]:
        """A pattern for a struct or variant, and statements that hold the types of the fields that it binds."""
        is_open = "non_exhaustive" in item["attrs"]
        if isinstance(kind, str):
            return (f"{path} {{ .. }}" if is_open else path), ""
        [(form, inner)] = kind.items()
        if form == "tuple":
            # A private field is null.
            fields = {f"a{at}": self.item(id) for at, id in enumerate(inner) if id is not None}
            is_open |= None in inner
            parts = [f"{field['name']}: {name}" for name, field in fields.items()] if is_open else list(fields)
        else:
            fields = {self.item(id)["name"]: self.item(id) for id in inner["fields"]}
            is_open |= inner["has_stripped_fields"]
            parts = list(fields)
        listed = ", ".join([*parts, ".."] if is_open else parts)
        pattern = f"{path}({listed})" if form == "tuple" and not is_open else f"{path} {{ {listed} }}"
        types = {name: self.syntax.type(field["inner"]["struct_field"]) for name, field in fields.items()}
        return pattern, "".join(f" let _: *const {_grouped(type)} = {name};" for name, type in types.items())

    def _taking(self, path: str, inner: Json) -> str:
        return self._header(self.syntax, [inner["generics"]], f"(it: &{path}{_arguments(inner)})")

    def _of_struct(self, path: str, item: Json) -> Iterator[str]:
        inner = item["inner"]["struct"]
        pattern, statements = self._pattern(path, item, inner["kind"])
        yield f"{self._taking(path, inner)} {{ let {pattern} = it;{statements} }}"

    def _of_enum(self, path: str, item: Json) -> Iterator[str]:
        inner = item["inner"]["enum"]
        yield f"{self._taking(path, inner)} {{ match it {{"
        for variant in map(self.item, inner["variants"]):
            kind = variant["inner"]["variant"]["kind"]
            pattern, statements = self._pattern(f"{path}::{variant['name']}", variant, kind)
            yield f"    {pattern} => {{{statements} }}"
        if "non_exhaustive" in item["attrs"] or inner["has_stripped_variants"]:
            yield "    _ => {}"
        yield "} }"

    def _of_impls(self, ids: list[int]) -> Iterator[str]:
        impls = [self.item(id)["inner"]["impl"] for id in ids]
        for impl in impls:
            if impl["trait"] is None:
                yield from self._of_inherent_impl(impl)
        yield from self._of_trait_impls([impl for impl in impls if impl["trait"] and _is_promised(impl)])

    def _of_inherent_impl(self, impl: Json) -> Iterator[str]:
        # The lifetime of `impl Order<'_>` belongs to the impl, not to each call, so it needs a name.
        self_type = replace(self.syntax, elided="'any").type(impl["for"])
        syntax = replace(self.syntax, self_type=self_type)
        for member in map(self.item, impl["items"]):
            path = f"<{syntax.self_type}>::{member['name']}"
            if function := member["inner"].get("function"):
                yield from self._of_function(syntax, path, function, [impl["generics"]])
            else:
                type = replace(syntax, elided="'static").type(member["inner"]["assoc_const"]["type"])
                yield "const " + self._header(syntax, [impl["generics"]], f"() -> {type}") + f" {{ {path} }}"

    def _of_trait_impls(self, impls: list[Json]) -> Iterator[str]:
        """A line for all the traits that one type has under the same conditions."""
        groups: dict[tuple[str, ...], list[Json]] = {}
        for impl in impls:
            conditions = self.syntax.parameters(impl["generics"]) + self.syntax.predicates(impl["generics"])
            groups.setdefault((self.syntax.type(impl["for"]), *conditions), []).append(impl)
        for (type, *_), group in groups.items():
            syntax = replace(self.syntax, self_type=type, elided="'any")
            traits = " + ".join(sorted(self._implemented(syntax, impl) for impl in group))
            generics = self._generics_of(group[0])
            yield self._header(syntax, [generics], f"(it: {type}) -> impl {traits}") + " { it }"

    def _generics_of(self, impl: Json) -> Json:
        if not impl["generics"]["params"]:
            # Such conditions always hold, and those of a derive may name private traits.
            return {"params": [], "where_predicates": []}
        if not impl["is_synthetic"]:
            return impl["generics"]
        # Rustdoc leaves the type's own bounds out of the impl of an auto trait.
        [declared] = self.item(impl["for"]["resolved_path"]["id"])["inner"].values()
        predicates = declared["generics"]["where_predicates"] + impl["generics"]["where_predicates"]
        return {"params": declared["generics"]["params"], "where_predicates": predicates}

    def _implemented(self, syntax: Syntax, impl: Json) -> str:
        members = [self.item(id) for id in impl["items"]]
        types = {it["name"]: it["inner"]["assoc_type"]["type"] for it in members if "assoc_type" in it["inner"]}
        return syntax.path(impl["trait"], tuple(f"{name} = {syntax.type(type)}" for name, type in types.items()))

    def _of_trait(self, path: str, trait: Json) -> Iterator[str]:
        if trait["generics"]["params"]:
            raise NotImplementedError(f"{path}, which is a generic trait")
        methods = {it["name"]: it["inner"]["function"] for it in map(self.item, trait["items"])}
        required = {name: method for name, method in methods.items() if not method["has_body"]}
        implementor = self._name().upper()
        yield from self._implementation(path, implementor, required)
        yield from self._implementation(path, f"{implementor}Full", methods)

        for name, method in methods.items():
            syntax = replace(self.syntax, self_type=implementor)
            yield from self._of_function(syntax, f"<{implementor} as {path}>::{name}", method, [])
        if trait["bounds"]:
            yield f"fn {self._name()}(it: impl {path}) -> impl {self.syntax.bounds(trait['bounds'])} {{ it }}"
        if trait["is_dyn_compatible"]:
            yield f"fn {self._name()}(_: &dyn {path}) {{}}"
        impls = [self.item(id)["inner"]["impl"] for id in trait["implementations"]]
        yield from self._of_trait_impls([impl for impl in impls if _is_promised(impl)])

    def _implementation(self, path: str, implementor: str, methods: dict[str, Json]) -> Iterator[str]:
        yield f"struct {implementor};"
        yield f"impl {path} for {implementor} {{"
        for name, method in methods.items():
            generics = angled(self.syntax.parameters(method["generics"]))
            inputs = ", ".join(f"{name}: {self.syntax.type(type)}" for name, type in method["sig"]["inputs"])
            yield f"    fn {name}{generics}({inputs}){self.syntax.returns(method['sig'])} {{ loop {{}} }}"
        yield "}"


def _arguments(inner: Json) -> str:
    return angled([parameter["name"] for parameter in inner["generics"]["params"]])


def _grouped(type: str) -> str:
    return f"({type})" if type.startswith("dyn ") else type


def _borrows_self(signature: Json) -> bool:
    return any(name == "self" and "borrowed_ref" in type for name, type in signature["inputs"])


def _is_promised(impl: Json) -> bool:
    """A blanket impl follows from the others."""
    name = impl["trait"]["path"].rpartition("::")[2]
    if impl["is_negative"] or impl["blanket_impl"] or name in IGNORED_TRAITS:
        return False
    return name in AUTO_TRAITS or not impl["is_synthetic"]


def lines(crates: list[Json]) -> Iterator[str]:
    public_paths: dict[str, str] = {}
    homes: dict[str, tuple[Json, int]] = {}
    for crate in crates:
        for path, id in crate_exports(crate):
            if str(id) in crate["index"]:
                public_paths.setdefault(definition(crate, id), path)
                homes.setdefault(definition(crate, id), (crate, id))

    numbers = itertools.count(1)
    for crate in crates:
        for path, exported in crate_exports(crate):
            if definition(crate, exported) not in homes:
                dependency = Syntax(crate, public_paths).name(exported)
                yield f"const _: fn({path}) -> {dependency} = |it| it;"
                continue
            home, id = homes[definition(crate, exported)]
            first = public_paths[definition(crate, exported)]
            witness = Witness(Syntax(home, public_paths), numbers)
            yield from witness.of_item(path, id) if path == first else witness.of_second_path(path, first, id)


def main() -> None:
    """The arguments are the release's folder, and the JSON file of each crate."""
    release, *files = map(Path, sys.argv[1:])
    crates = [json.loads(file.read_text()) for file in sorted(files)]
    for crate in crates:
        if crate["format_version"] != FORMAT_VERSION:
            print(f"warning: rustdoc's format is {crate['format_version']}, not {FORMAT_VERSION}", file=sys.stderr)
    text = "\n".join([f"// {FROZEN.format(release.name)}", *lines(crates)])
    (release / "witness.rs").write_text(text + "\n")


if __name__ == "__main__":
    main()
