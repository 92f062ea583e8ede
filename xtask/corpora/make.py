"""Makes a real corpus for the benchmarks from its public source. `docs/benchmarks.md` names the sources."""

import argparse
import sys
from pathlib import Path

import numpy as np

import authors
import bibliographies
import communes
import scifact

NAMES = ["scholars", "coauthors", "dblp", "outlines", "shapes", "scifact"]


def make(name: str, source: Path, out: Path, program: Path, rng: np.random.Generator) -> None:
    if name == "scifact":
        scifact.write(source, out)
    elif name in ("outlines", "shapes"):
        communes.write(source, out, rng, as_shapes=name == "shapes")
    else:
        papers = bibliographies.dblp(source) if name == "dblp" else bibliographies.ml_anthology(source)
        authors.write(authors.gather(papers, first_only=name != "coauthors"), out, program, rng)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=NAMES)
    parser.add_argument("source", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--program", type=Path, required=True, help="the flyset command, which embeds titles")
    args = parser.parse_args()
    try:
        make(args.name, args.source, args.out, args.program, np.random.default_rng(args.seed))
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    except KeyError as error:
        sys.exit(f"error: {args.source} has a record without the field {error}, so it is not the source of {args.name}")
    except KeyboardInterrupt:
        sys.exit("interrupted; run the same command to go on")
    base, queries = (np.load(args.out / f"{part}.lengths.npy") for part in ("base", "queries"))
    print(f"{args.out}: {len(base):,} sets of {base.sum():,} vectors in all, and {len(queries)} held-out queries")


if __name__ == "__main__":
    main()
