"""interface.py OUTPUT [LIST]: write the interface of whichever area0 is importable, one item to a line.

Given such a list, it looks up the Python names in that list instead of those that the modules define.
"""

import ast
import dis
import inspect
import pkgutil
import re
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import msgspec

import qa


def defined_names():
    for found in pkgutil.walk_packages(qa.__path__, "qa."):
        if not found.name.endswith("__main__"):
            module = import_module(found.name)
            for name in sorted(public(assigned(module)) - {"log"}):  # a module's logger is its own
                yield f"{found.name}:{name}"
                if isinstance(value := getattr(module, name), type) and value.__module__ == found.name:
                    yield from (f"{found.name}:{name}.{member}" for member in sorted(public(members(value))))
    yield from (f"qa:{name}" for name in qa.__all__)


def public(names):
    return {name for name in names if not name.startswith("_")}


def assigned(module):
    for node in ast.parse(Path(module.__file__).read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = (each for target in targets for each in ast.walk(target) if isinstance(each, ast.Name))
            yield from (each.id for each in names if isinstance(each.ctx, ast.Store))


def members(kind):
    """What area0's own classes give it, with the attributes that they set on each instance."""
    for base in (base for base in kind.__mro__ if base.__module__.startswith("qa.")):
        yield from (*vars(base), *inspect.get_annotations(base))
        if inspect.isfunction(start := vars(base).get("__init__")):
            yield from (each.argval for each in dis.get_instructions(start) if each.opname == "STORE_ATTR")


def python(name):
    path, _, member = name.partition(":")
    first, _, member = member.partition(".")
    with suppress(ImportError, AttributeError):
        value = getattr(import_module(path), first)
        if member:
            value = None if member in set(members(value)) and not hasattr(value, member) else getattr(value, member)
        yield f"python {name}{arguments(value)}"


def arguments(value):
    """Such as "(a, b=, *, c=)": types and default values are left out."""
    if not (callable(value) and (inspect.isclass(value) or inspect.isroutine(value))):
        return ""
    try:
        given = inspect.signature(value).parameters.values()
    except ValueError:
        return ""
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0) for each in given
    ]
    return str(inspect.Signature(bare)).replace("=0", "=")


def flags(command, path="area0"):
    yield f"command {path}"
    for each in command.params:
        if each.param_type_name == "option":
            yield from (f"flag {path} {flag}" for flag in (*each.opts, *each.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def settings(table, path=""):
    for field in msgspec.structs.fields(table):
        if isinstance(field.type, type) and issubclass(field.type, msgspec.Struct):
            yield from settings(field.type, f"{path}{field.encode_name}.")
        else:
            yield f"setting {path}{field.encode_name}"


def interface(names):
    from typer.main import get_command

    from qa.cli.main import _application
    from qa.resources import bundled
    from qa.rules import registry
    from qa.settings.model import Settings

    for name in names:
        yield from python(name)
    yield from flags(get_command(_application([])))
    yield from settings(Settings)
    yield from (f"rule {rule}" for rule in registry.rules(("isbd-a", "isbd-er")))
    schema = "".join(path.read_text() for path in (bundled("solr_config") / "configset" / "conf").glob("*.xml"))
    yield from (f"field {name}" for name in sorted(set(re.findall(r'<(?:dynamicF|f)ield name="([^"]+)"', schema))))


if __name__ == "__main__":
    listed = sys.argv[2:] and re.findall(r"^python ([^(\n]+)", Path(sys.argv[2]).read_text(), re.MULTILINE)
    Path(sys.argv[1]).write_text("".join(f"{item}\n" for item in interface(listed or defined_names())))
