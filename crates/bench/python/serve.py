"""Runs the peers' functions for the Rust benchmark: one request and one reply on each line of JSON."""

import importlib
import json
import os
import sys

from threadpoolctl import threadpool_limits


def main() -> None:
    # Native libraries print too, so replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    limited = None
    for line in sys.stdin:
        request = json.loads(line)
        try:
            module, name = request["function"].split(".")
            importlib.invalidate_caches()
            function = getattr(importlib.import_module(module), name)
            # Setting the limit is slow, and reaches only the libraries that are loaded.
            if limited != (module, request["threads"]):
                limited = (module, request["threads"])
                threadpool_limits(request["threads"])
            reply = {"Ok": function(**request["arguments"])}
        except Exception as error:  # noqa: BLE001 - whatever a peer raises goes into the report
            reply = {"Err": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
