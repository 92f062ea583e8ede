"""One index in shards, over a Ray cluster that you have started. It needs the extra `flyset[ray]`."""

try:
    from flyset.ray._sharded import ShardedIndex, ShardError
except ModuleNotFoundError as error:
    if error.name not in ("ray", "pyarrow"):
        raise
    raise ModuleNotFoundError('flyset.ray needs: pip install "flyset[ray]"', name=error.name) from error

__all__ = ["ShardError", "ShardedIndex"]
