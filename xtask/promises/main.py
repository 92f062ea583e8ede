"""Compares all but the Rust interface with each release, or freezes a new one. `cargo xtask promises` runs this."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import facts
import fixtures
import flags
import outputs
import python_calls
import python_names
import routes
from facts import FROZEN, Fact


def observe(program: Path) -> Iterator[tuple[str, list[Fact]]]:
    """Today's facts, by the name of their file. Those that need no working index come first."""
    yield "fixtures.txt", list(fixtures.facts())
    yield "flags.txt", list(flags.facts(program))
    yield "python-names.txt", list(python_names.facts())
    with tempfile.TemporaryDirectory() as folder:
        yield "outputs.txt", list(outputs.facts(program, Path(folder)))
    with tempfile.TemporaryDirectory() as folder:
        yield "python-calls.txt", list(python_calls.facts(Path(folder)))
    with tempfile.TemporaryDirectory() as folder:
        yield "routes.txt", list(routes.facts(program, Path(folder)))


def check(program: Path, releases: list[Path]) -> bool:
    """Whether every promise is kept. Each that is not is printed."""
    is_kept = True
    for name, today in observe(program):
        # The first releases had no server.
        for release in (it for it in releases if name != "routes.txt" or (it / name).exists()):
            released = facts.parse((release / name).read_text())
            for message in facts.breaks(released, today):
                print(f"{release.name}/{name}: {message}", file=sys.stderr)
                is_kept = False
    return is_kept


def freeze(program: Path, release: Path) -> None:
    for name, today in observe(program):
        lines = [f"# {FROZEN.format(release.name)}", *map(str, sorted(set(today)))]
        (release / name).write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "freeze"])
    parser.add_argument("program", type=Path, help="the flyset command")
    parser.add_argument("releases", type=Path, nargs="+", help="folders of frozen files")
    args = parser.parse_args()
    if args.action == "freeze":
        freeze(args.program, args.releases[0])
    elif not check(args.program, args.releases):
        sys.exit(1)


if __name__ == "__main__":
    main()
