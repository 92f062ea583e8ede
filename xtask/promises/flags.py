"""The commands, flags and positional arguments, as the help lists them."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from facts import REQUIRES, Fact

COMMAND = re.compile(r"^  (?P<name>[a-z][\w-]*)  ", re.MULTILINE)
POSITIONAL = re.compile(r"^  [<\[]\w+[>\]](?P<repeats>\.\.\.)?(?P<help>.*)", re.MULTILINE)
FLAG = re.compile(r"^ +(?P<names>-[\w-]+(?:, -[\w-]+)?)(?P<value> ?[<\[]\S+)?(?P<help>.*)", re.MULTILINE)
ALIASES = re.compile(r"\[alias(?:es)?: ([^\]]+)\]")
CHOICES = re.compile(r"\[possible values: ([^\]]+)\]")
# One word, as in `[default: bio]` and `[default: 10, or all with --within]`. A default in prose may be reworded.
DEFAULT = re.compile(r"\[default: ([^\s,\]]+)[,\]]")
# In the usage line: `<--query <FILE>|--like <ID>>`.
GROUP = re.compile(r"<-\S* .*?>>|<-[^ >]*>")


def facts(program: Path) -> Iterator[Fact]:
    return _of_command(program, [])


def _of_command(program: Path, words: list[str]) -> Iterator[Fact]:
    subject = " ".join(["flyset", *words])
    # The short help has one line for each argument, unless it is given a width.
    unwrapped = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    text = subprocess.run([program, *words, "-h"], check=True, stdout=subprocess.PIPE, text=True, env=unwrapped).stdout
    yield Fact(subject, "is a command")
    yield from _of_usage(subject, text)
    for position, positional in enumerate(POSITIONAL.finditer(text), start=1):
        yield Fact(subject, f"takes argument {position}")
        if positional["repeats"]:
            yield Fact(subject, f"takes argument {position} many times")
        yield from _of_values(f"{subject} argument {position}", positional["help"])
    for flag in FLAG.finditer(text):
        yield from _of_flag(subject, flag)
    for name in COMMAND.findall(text.partition("\nCommands:")[2]):
        if name != "help":
            yield from _of_command(program, [*words, name])


def _of_usage(subject: str, text: str) -> Iterator[Fact]:
    usage = text.partition("Usage: ")[2].splitlines()[0]
    # A group may gain members, so they are not named.
    usage, groups = GROUP.subn("", usage)
    for number in range(1, groups + 1):
        yield Fact(subject, f"{REQUIRES}a flag of group {number}")
    for flag in re.findall(r" (-[\w-]+)", usage):
        yield Fact(subject, REQUIRES + flag)
    positionals = re.sub(r" -[\w-]+ <\w+>", "", usage)
    for position in range(1, positionals.count("<") + 1):
        yield Fact(subject, f"{REQUIRES}argument {position}")


def _of_flag(command: str, flag: re.Match[str]) -> Iterator[Fact]:
    names = flag["names"].split(", ")
    for aliases in ALIASES.findall(flag["help"]):
        names += aliases.split(", ")
    for name in names:
        subject = f"{command} {name}"
        value = (flag["value"] or "").strip()
        if not value.startswith("<"):
            yield Fact(subject, "is a flag without a value")
        if value:
            yield Fact(subject, "is a flag with a value")
        yield from _of_values(subject, flag["help"])


def _of_values(subject: str, help: str) -> Iterator[Fact]:
    for default in DEFAULT.findall(help):
        yield Fact(subject, f"defaults to {default}")
    for choices in CHOICES.findall(help):
        for choice in choices.split(", "):
            yield Fact(subject, f"may be {choice}")
