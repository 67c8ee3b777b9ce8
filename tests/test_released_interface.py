"""What a program could use in a released version must keep working.

Never rewrite a record. Add a new version's with
``python -m tests.test_released_interface``.
"""

import argparse
import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

import astroprec as ap
from astroprec.cli import main

from .helpers import run_python

DATA = Path(__file__).parent / "data"


def parameters(function):
    return [
        [each.name, each.kind.name, repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def describe(name, item):
    """Yield the names under ``item``, with the parameters of the functions."""
    yield name, parameters(item) if inspect.isfunction(item) else []
    if inspect.isclass(item):
        for base in reversed(item.__mro__):
            for member in vars(base) if base.__module__.startswith("astroprec") else ():
                if member == "__init__" or not member.startswith("_"):
                    yield from describe(f"{name}.{member}", getattr(item, member))


def public_names():
    found = pkgutil.walk_packages(ap.__path__, "astroprec.")
    names = {}
    for module in ("astroprec", *(m.name for m in found if "._" not in m.name)):
        for name in getattr(import_module(module), "__all__", ()):
            item = getattr(import_module(module), name)
            names.update(describe(f"{module}:{name}", item))
    return names


def command_flags():
    with (
        mock.patch.object(
            argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
        ) as parse,
        pytest.raises(SystemExit),
    ):
        main([])
    commands = parse.call_args.args[0]._subparsers._group_actions[0].choices
    return {
        f"{command} {flag}": {
            "required": action.required,
            "values": action.nargs,
            "choices": list(action.choices or ()),
        }
        for command, parser in commands.items()
        for position, action in enumerate(parser._actions)
        for flag in action.option_strings or [f"#{position}"]
    }


def model_names():
    return [
        [str(row["kind"]), name]
        for row in ap.available_models()
        for name in [str(row["name"]), *filter(None, row["aliases"].split(", "))]
    ]


@pytest.fixture(params=sorted(DATA.glob("interface-*.json")), ids=lambda p: p.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_names_and_arguments(released):
    now = public_names()
    # A method that we overrode may now be inherited. A name that is gone raises here.
    for name in released["names"].keys() - now.keys():
        now.update(describe(name, pkgutil.resolve_name(name)))
    for name, old in released["names"].items():
        new = {each[0]: each for each in now[name]}
        for position, (argument, kind, default) in enumerate(old):
            if kind == "POSITIONAL_OR_KEYWORD":
                assert now[name][position][:2] == [argument, kind], name
            # None may stand for the old default, to tell it from a given value.
            assert new.pop(argument)[2] in (default, "None"), name
        assert repr(inspect.Parameter.empty) not in [e[2] for e in new.values()], name


def test_modules_are_attributes_of_the_package(released):
    modules = {name.partition(":")[0] for name in released["names"]} - {"astroprec.cli"}
    assert run_python(f"import astroprec; print({', '.join(modules)})")


def test_flags(released):
    now = command_flags()
    for flag, old in released["flags"].items():
        assert now[flag]["required"] <= old["required"], flag
        assert now[flag]["values"] in (old["values"], "+"), flag
        assert set(now[flag]["choices"] or old["choices"]) >= set(old["choices"]), flag
    commands = {flag.split()[0] for flag in released["flags"]}
    new = [
        flag for flag in now.keys() - released["flags"] if flag.split()[0] in commands
    ]
    assert not [flag for flag in new if now[flag]["required"]]


def test_model_names(released):
    for kind, name in released["models"]:
        assert getattr(ap, f"get_{kind}")(name) == name


if __name__ == "__main__":
    record = {"names": public_names(), "flags": command_flags()}
    sections = [
        f'"{key}": {{\n'
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in items.items())
        + "\n}"
        for key, items in record.items()
    ]
    sections.append(f'"models": {json.dumps(model_names())}')
    with (DATA / f"interface-{ap.__version__}.json").open(
        "x", encoding="utf-8"
    ) as file:
        file.write("{\n" + ",\n".join(sections) + "\n}\n")
