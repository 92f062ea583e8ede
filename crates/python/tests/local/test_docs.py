"""The examples that users read."""

import doctest
import shlex
import subprocess
import sys

import pytest

import flyset


@pytest.mark.parametrize(
    "document", ["docs/python.md", "docs/attributes.md", "docs/long-sets.md", "docs/points.md", "docs/documents.md"]
)
def test_python_examples_run(examples, document):
    names = {}
    for block in examples(document, "python"):
        exec(block, names)  # noqa: S102
    assert isinstance(names["index"], flyset.Index)


@pytest.mark.parametrize("document", ["README.md", "docs/guide.md"])
def test_commands_print_what_is_shown_and_python_goes_on_from_there(examples, monkeypatch, document):
    monkeypatch.setenv("COLUMNS", "160")
    steps = "".join(block for block in examples(document, "console") if "$ curl" not in block).split("$ flyset ")[1:]
    assert steps
    for step in steps:
        command, shown = step.split("\n", 1)
        run = subprocess.run(
            [sys.executable, "-m", "flyset", *shlex.split(command)], capture_output=True, text=True, check=True
        )
        for word, expected in zip(run.stdout.split(), shown.split(), strict=True):
            assert word == expected or float(word.rstrip(",")) == pytest.approx(float(expected.rstrip(",")), abs=1e-3)
    exec("\n".join(examples(document, "python")), {})  # noqa: S102


def test_the_docstring_example_runs():
    assert doctest.testmod(flyset) == (0, 2)
