"""A lock and a cached property that are safe when the process forks.

A forked child, such as a worker of `multiprocessing`, has only the thread that forked.
If another thread held a lock at that moment, nothing in the child would ever release
it. So the package uses these two in place of the standard library's.
"""

import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Generic, Self, TypeVar, overload

T = TypeVar("T")


def fork_safe_lock() -> AbstractContextManager[bool]:
    """Return a re-entrant lock that a fork waits for.

    The child therefore finds the lock free, and the work that it guards complete. Make
    each lock once, on import, and never take one of them while holding another.
    """
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):  # Windows has no fork.
        os.register_at_fork(
            before=lock.acquire,
            after_in_parent=lock.release,
            after_in_child=lock.release,
        )
    return lock


class cached_property(Generic[T]):
    """A property that is computed on first use, and then kept on the instance.

    In Python 3.11, `functools.cached_property` holds one lock for all instances while
    it computes. This one has no lock: two threads may both compute the value, and both
    then get the one that was stored first.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> T: ...

    def __get__(self, instance: object, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        # Python finds the stored value first from now on, and does not call us again.
        return vars(instance).setdefault(self._name, self._compute(instance))
