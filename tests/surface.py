"""The public surface as plain data, in the form in which tests/stored/ holds a release's."""

import inspect
import json
from importlib import import_module

from typer.main import get_command

MODULES = ("stripflow", "stripflow.methods", "stripflow.pdk", "stripflow.cells")


def parameters(function):
    """Each name, whether it may be given by position, and whether it may be left out."""
    if not callable(function) or (isinstance(function, type) and issubclass(function, Exception)):
        return []
    return [
        [each.name, each.kind is not each.KEYWORD_ONLY, each.default is not each.empty]
        for each in inspect.signature(function).parameters.values()
    ]


def names():
    found = {
        f"{module}.{name}": getattr(import_module(module), name)
        for module in MODULES
        for name in import_module(module).__all__
    }
    found["stripflow.pdk.technology.make_pdk"] = import_module("stripflow.pdk.technology").make_pdk
    return {name: parameters(value) for name, value in found.items()}


def flags():
    commands = get_command(import_module("stripflow.cli.main").app).commands
    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag.startswith("-"))
        for name, command in commands.items()
    }


def keys(value, path=""):
    """The path of every key in a JSON document; all items of a list count as one."""
    if isinstance(value, dict):
        inner = (keys(each, f"{path}.{key}") for key, each in value.items())
        return {f"{path}.{key}" for key in value}.union(*inner)
    return set().union(*(keys(each, path) for each in value)) if isinstance(value, list) else set()


def outputs(example, out):
    """The files that a build of this example writes, and the keys of its results.json."""
    folder = import_module("stripflow").build(example, out).folder
    results = json.loads((folder / "results.json").read_bytes())
    results["yield"]["sensitivities"] = {}
    return {"files": sorted(file.name for file in folder.iterdir()), "keys": sorted(keys(results))}
