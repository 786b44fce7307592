"""Help and usage errors in the user's language.

Typer has no catalogues, and builds most of its sentences in place. So they are known here by their English, and worded
again as they are shown. One that a later Typer rewords is shown in English.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from qa.language import Text, spoken

_METAVAR = "stands for a value on the command line"
# A default of one word, or a choice in small letters, is what the user types.
_TO_TRANSLATE = {"show_default": " ", "metavar": "[A-Z]{2}"}
_RICH = {
    "DEFAULT_STRING": Text("[default: {}]"),
    "REQUIRED_LONG_STRING": Text("[required]"),
    "ARGUMENTS_PANEL_TITLE": Text("Arguments"),
    "OPTIONS_PANEL_TITLE": Text("Options"),
    "COMMANDS_PANEL_TITLE": Text("Commands"),
    "ERRORS_PANEL_TITLE": Text("Error"),
    "RICH_HELP": Text("Try [blue]'{command_path} {help_option}'[/] for help."),
}
_USAGE = (Text("Usage:"), Text("[OPTIONS]"), Text("COMMAND [ARGS]..."))
_HELP_OPTION = Text("Show this message and exit.")
# A {problem} is itself one of these.
_ERRORS = (
    Text("Invalid value for {name}: {problem}"),
    Text("Invalid value: {problem}"),
    Text("Missing argument {name}. Choose from:{choices}"),
    Text("Missing argument {name}."),
    Text("Missing option {name}. Choose from:{choices}"),
    Text("Missing option {name}."),
    Text("Missing command."),
    Text("No such option: {name} (Possible options: {choices})"),
    Text("No such option: {name}"),
    Text("No such command {name}. Did you mean {choices}?"),
    Text("No such command {name}."),
    Text("Option {name} requires an argument."),
    Text("Option {name} does not take a value."),
    Text("Got unexpected extra argument(s) ({words})"),
    Text("{value} is not one of {choices}."),
    Text("{value} is not in the range {range}."),
    Text("{value} does not match the formats {formats}."),
    Text("{value} is not a valid {kind}."),
    Text("{kind} {path} does not exist."),
    Text("{kind} {path} is a directory."),
    Text("{kind} {path} is a file."),
    Text("{kind} {path} is not readable."),
)
_KINDS = {
    **dict.fromkeys(("int", "integer", "int range", "integer range"), Text("whole number")),
    **dict.fromkeys(("float", "float range"), Text("number")),
    **dict.fromkeys(("str", "text"), Text("text", context="kind of value")),
    **dict.fromkeys(("path", "file", "directory"), Text("path")),
}


def translate(root: Any) -> None:
    """Nothing is looked up, and Rich is not imported, until help or an error is to be shown."""
    for command in _commands(root):
        command.format_help = _reworded_first(command, command.format_help)
        command.get_usage = _usage(command, command.get_usage)
    root.make_context, root.invoke = _rewording_errors(root.make_context), _rewording_errors(root.invoke)


def messages_of(root: Any) -> Iterator[tuple[str, str]]:
    """The context and the English of all the help that our commands declare."""
    for command in _commands(root):
        for holder in (command, *command.params):
            yield from ((context, english) for _, context, english in _declared(holder))


def _commands(command: Any) -> Iterator[Any]:
    yield command
    for each in getattr(command, "commands", {}).values():
        yield from _commands(each)


def _declared(holder: Any) -> Iterator[tuple[str, str, str]]:
    for name in ("help", "short_help", "epilog", "rich_help_panel", "show_default", "metavar"):
        english = getattr(holder, name, None)
        if isinstance(english, str) and re.search(_TO_TRANSLATE.get(name, "."), english):
            yield name, _METAVAR if name == "metavar" else "", english


def _reword(*holders: Any) -> None:
    from typer import rich_utils

    for name, text in _RICH.items():
        setattr(rich_utils, name, spoken(text))
    for holder in holders:
        if not vars(holder).get("reworded"):
            holder.reworded = True
            for name, context, english in _declared(holder):
                setattr(holder, name, spoken(Text(english, context=context)))


def _reworded_first(command: Any, format_help: Callable[..., None]) -> Callable[..., None]:
    def reworded(context: Any, formatter: Any) -> None:
        options = command.get_params(context)
        _reword(command, *options, *getattr(command, "commands", {}).values())
        for option in options:
            if (kind := _KINDS.get(option.type.name)) and not getattr(option, "is_flag", False):
                option.type = _named(option.type, spoken(kind))
        format_help(context, formatter)

    return reworded


def _named(kind: Any, name: str) -> Any:
    from copy import copy

    kind = copy(kind)  # Typer shares one among all options
    kind.name = name
    return kind


def _usage(command: Any, get_usage: Callable[[Any], str]) -> Callable[[Any], str]:
    def reworded(context: Any) -> str:
        _reword(*command.params)
        usage = get_usage(context)
        for text in _USAGE:
            usage = usage.replace(text.en, spoken(text))
        return usage

    return reworded


def _rewording_errors(step: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*arguments: Any, **named: Any) -> Any:
        try:
            return step(*arguments, **named)
        except Exception as error:
            if format_message := getattr(error, "format_message", None):
                _reword()
                vars(error)["format_message"] = lambda: _error(format_message())
            raise

    return guarded


def _error(english: str) -> str:
    for text in _ERRORS:
        if found := re.fullmatch(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(text.en)), english, re.DOTALL):
            values: dict[str, Any] = found.groupdict()
            if "problem" in values:
                values["problem"] = _error(values["problem"])
            if "kind" in values:
                values["kind"] = _KINDS.get(values["kind"].lower(), values["kind"])
            return spoken(text.format(**values))
    return english
