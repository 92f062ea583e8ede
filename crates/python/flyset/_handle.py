"""An open index: which state a call sees, and how changes become commits."""

import contextlib
import logging
import os
import threading
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from flyset import _native
from flyset._job import Job


class Change(NamedTuple):
    """One call's part of a commit. `base` is the state that it starts from."""

    writer: _native.Writer
    base: _native.Index
    job: Job


@dataclass
class _Draft:
    """The commit that one thread is making."""

    writer: _native.Writer
    # With the calls that have ended.
    index: _native.Index
    # Whether a call is under way, which may be running the user's iterator.
    is_in_call: bool = False


class Handle:
    """With `follows`, each call sees what anyone has committed. Otherwise it sees what this handle has.

    A temporary index has a `removal`, which is called when the handle ends, in place of any merges.
    """

    def __init__(
        self,
        native: _native.Handle,
        path: Path,
        *,
        follows: bool,
        new_job: Callable[[], Job],
        removal: Callable[[], None] | None,
    ) -> None:
        self._native: _native.Handle | None = native
        self._path = path
        self._follows = follows
        self._new_job = new_job
        # By process and thread.
        self._drafts: dict[tuple[int, int], _Draft] = {}
        self._has_written = False
        self._removal = removal
        self._finalizer: weakref.finalize[..., Handle] | None = None
        if removal:
            self._finalizer = weakref.finalize(self, _discard, native, removal)

    @property
    def is_closed(self) -> bool:
        return self._native is None

    def current(self) -> _native.Index:
        """Within a transaction, it has what that has done so far."""
        if self._drafts and (draft := self._drafts.get(_this_thread())):
            return draft.index
        return self._open().latest() if self._follows else self._open().last()

    def reload(self) -> None:
        self._open().latest()

    @contextlib.contextmanager
    def change(self) -> Iterator[Change]:
        """One call, which is kept whole or not at all."""
        with self._atomically() as (draft, job):
            draft.is_in_call = True
            try:
                yield Change(draft.writer, draft.index, job)
            finally:
                draft.is_in_call = False

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        with self._atomically():
            yield

    @contextlib.contextmanager
    def rehearsal(self) -> Iterator[Change]:
        """A change that is never committed."""
        with self._new_job() as job, contextlib.closing(self.outside_transaction("a rehearsal").writer()) as writer:
            yield Change(writer, writer.index(), job)

    def outside_transaction(self, call: str) -> _native.Handle:
        """For a call that makes a commit of its own, and so would wait for this very thread."""
        if _this_thread() in self._drafts:
            raise RuntimeError(f"{call} cannot be part of a transaction; call it after the with block")
        return self._open()

    def settle(self, call: str) -> None:
        """Finishes the flushes and merges that are due."""
        native = self.outside_transaction(call)
        if self._has_written:
            with self._new_job() as job:
                native.settle(job)

    def close(self) -> None:
        if self._native is None:
            return
        native = self.outside_transaction("close")
        self._native = None
        if self._finalizer:
            self._finalizer.detach()
        if self._removal:
            _discard(native, self._removal)
            return
        try:
            if self._has_written:
                with self._new_job() as job:
                    native.settle(job)
        finally:
            native.stop()

    def _open(self) -> _native.Handle:
        native = self._native
        if native is None:
            raise ValueError(f"the index at {self._path} is closed")
        return native

    @contextlib.contextmanager
    def _atomically(self) -> Iterator[tuple[_Draft, Job]]:
        """A commit, or within one a part that is undone if it fails."""
        thread = _this_thread()
        draft = self._drafts.get(thread)
        with self._new_job() as job:
            if draft is None:
                with contextlib.closing(self._open().writer()) as writer:
                    self._drafts[thread] = _Draft(writer, writer.index())
                    try:
                        yield self._drafts[thread], job
                    finally:
                        del self._drafts[thread]
                    self._note_write()
                    writer.commit(job)
                return
            if draft.is_in_call:
                raise RuntimeError("the index cannot be changed by the very sets that are being added to it")
            before = draft.writer.savepoint()
            try:
                yield draft, job
                draft.index = draft.writer.savepoint().index
            except BaseException:
                draft.writer.roll_back(before)
                draft.index = before.index
                raise

    def _note_write(self) -> None:
        self._has_written = True
        if self._finalizer is None and self._native is not None:
            self._finalizer = weakref.finalize(self, _finish, self._native, self._path, self._new_job)


def _this_thread() -> tuple[int, int]:
    return os.getpid(), threading.get_ident()


def _discard(native: _native.Handle, removal: Callable[[], None]) -> None:
    native.stop()
    removal()


def _finish(native: _native.Handle, path: Path, new_job: Callable[[], Job]) -> None:
    """Without this, a program that adds and ends, again and again, would never merge."""
    try:
        if path.exists():
            with new_job() as job:
                native.catch_up(job)
    except OSError as error:
        logging.getLogger("flyset").warning("all commits are saved, but a merge failed: %s", error)
    finally:
        native.stop()
