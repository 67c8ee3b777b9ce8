"""The home of public names."""

import inspect
import sys


def publish(module: str) -> None:
    """Make ``module`` the home of its public names, so that pickles refer to it."""
    namespace = vars(sys.modules[module])
    for item in map(namespace.get, namespace["__all__"]):
        # Doctests are found only in methods that share their class's module.
        methods = vars(item).values() if inspect.isclass(item) else ()
        for each in (item, *methods):
            if callable(each) and getattr(each, "__module__", "").startswith(module):
                each.__module__ = module
