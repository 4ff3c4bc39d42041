"""The public surface, as lists of names by subject. A name that must be given ends in "!"."""

import inspect
from collections import defaultdict
from enum import EnumType
from importlib import import_module
from typing import Literal, get_args, get_origin

from fastapi.routing import iter_route_contexts
from typer.main import get_command

from limnopulse import Fit
from limnopulse.api.app import create_app
from limnopulse.benthic import DeploymentSettings
from limnopulse.cli.main import app as command_line
from limnopulse.formats.exports import fits, glossary, readings
from limnopulse.formats.exports.gleon_table import write_long_table
from limnopulse.formats.sites import SiteDescription
from limnopulse.science import results
from limnopulse.science.benthic.results import BENTHIC_COLUMNS, BURST_COLUMNS
from limnopulse.settings import PREFIX, Settings

REQUIRED = "!"
IN_ORDER = ", in order"
MODULES = ("", ".physics", ".surface", ".tidal", ".benthic")
# Spelled out once, under "site".
_PARTS_OF_A_SITE = ("ModelSettings", "QualitySettings", "ColumnMeaning")


def surface():
    found = defaultdict(dict)
    for part in (commands, environment, keys, columns, addresses, python):
        for subject, names in part():
            found[subject] |= dict.fromkeys(names)
    return {subject: list(names) for subject, names in found.items()}


def _marked(name, is_required):
    return name + REQUIRED if is_required else name


def commands(subject="limnopulse", command=None):
    command = command or get_command(command_line)
    options = [one for one in command.params if one.param_type_name == "option"]
    arguments = [one for one in command.params if one not in options]
    below = getattr(command, "commands", {})
    flags = [
        _marked(flag, one.required) for one in options for flag in one.opts + one.secondary_opts
    ]
    yield subject, [*below, *flags]
    if not below:
        yield subject + IN_ORDER, [_marked(one.name, one.required) for one in arguments]
    for one in command.params:
        kind = one.type_descriptor.annotation
        if get_origin(kind) is Literal or isinstance(kind, EnumType):
            yield f"{subject} {one.opts[0]} values", map(str, get_args(kind) or kind)
    for name, inner in below.items():
        yield from commands(f"{subject} {name}", inner)


def environment():
    fields = Settings.model_fields.items()
    yield "environment", [_marked(PREFIX + key.upper(), one.is_required()) for key, one in fields]


def keys():
    site = SiteDescription.model_json_schema()
    yield from _fields("site", site, site, is_input=True)
    deployment = DeploymentSettings.model_json_schema()
    yield from _fields("deployment", deployment, deployment, is_input=True)


def columns():
    yield "columns of read", "".join(write_long_table({})).strip().split(",")
    yield "columns of fit's daily.csv", results.DAILY_COLUMNS
    yield "columns of fit's layers.csv", results.LAYER_COLUMNS
    yield "columns of the download raw.csv", readings.RAW_COLUMNS
    yield "columns of the download cleaned.csv", readings.CLEANED_COLUMNS
    yield "variables of the downloads of readings", map(str, glossary.READINGS)
    for name in ("daily", "layers", "profiles"):
        table = getattr(fits, name.upper())
        yield f"columns of the download {name}.csv", table.columns
        yield f"variables of the download {name}.nc", table.terms
    yield "columns of bursts", BURST_COLUMNS
    yield "columns of benthic days", BENTHIC_COLUMNS


def addresses():
    app = create_app(Settings(database_url="postgresql:///never-opened", weather="none"))
    document = app.openapi()
    for route in iter_route_contexts(app.routes):
        if route.path not in document["paths"]:
            yield f"page {route.path}", sorted(route.methods or ["GET"])
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield from _operation(f"{method.upper()} {path}", operation, document)


def _operation(route, operation, document):
    parameters = operation.get("parameters", [])
    body = operation.get("requestBody", {})
    replies = {code: one for code, one in operation["responses"].items() if code.startswith("2")}
    names = [_marked(one["name"], one.get("required")) for one in parameters if one["in"] != "path"]
    names += [_marked("body", body.get("required"))] if body else []
    names += [f"takes {kind}" for kind in body.get("content", {})]
    yield route, names + [f"answers {code}" for code in replies]
    schemas = [(one["name"], one["schema"], True) for one in parameters]
    for name, message in (("body", body), *(("reply", one) for one in replies.values())):
        for content in message.get("content", {}).values():
            schemas.append((name, content.get("schema", {}), name == "body"))
    for name, schema, is_input in schemas:
        yield from _fields(f"{route} {name}", schema, document, is_input, _PARTS_OF_A_SITE)
    for code in sorted(operation["responses"].keys() - replies.keys()):
        for content in operation["responses"][code].get("content", {}).values():
            yield from _fields("error reply", content.get("schema", {}), document, is_input=False)


def _fields(subject, schema, document, is_input, skipped=()):
    """The keys and the listed values of a JSON schema, at every depth."""
    if reference := schema.get("$ref"):
        schema = document
        for step in reference.split("/")[1:]:
            schema = schema[step]
    if schema.get("title") in skipped:
        return
    if values := schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{subject} values", map(str, values)
    required = schema.get("required", ()) if is_input else ()
    if properties := schema.get("properties", {}):
        yield subject, [_marked(name, name in required) for name in properties]
    inner = [(f"{subject}.{name}", one) for name, one in properties.items()]
    inner += [(subject, one) for key in ("anyOf", "oneOf", "allOf") for one in schema.get(key, ())]
    inner += [(subject, schema.get(key)) for key in ("items", "propertyNames")]
    entries = [schema.get("additionalProperties"), *schema.get("patternProperties", {}).values()]
    inner += [(f"{subject}.*", one) for one in entries]
    for name, one in inner:
        if isinstance(one, dict):
            yield from _fields(name, one, document, is_input, skipped)


def python():
    for module in (import_module(f"limnopulse{name}") for name in MODULES):
        # Plain "limnopulse" is the subject of the command.
        yield module.__name__ if "." in module.__name__ else "import limnopulse", module.__all__
        for name in module.__all__:
            subject, offered = f"{module.__name__}.{name}", getattr(module, name)
            if offered is not Fit:  # which is returned, and never built by its users
                yield from signature(subject, offered)
            if inspect.isclass(offered):
                ours = [one for one in offered.__mro__ if one.__module__.startswith("limnopulse")]
                names = [key for one in ours for key in (*inspect.get_annotations(one), *vars(one))]
                yield subject, [key for key in names if not key.startswith(("_", "model_"))]


def signature(subject, function):
    parameters = inspect.signature(function).parameters.values()
    by_place, by_name = [], []
    for one in parameters:
        is_open = one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
        names = by_name if is_open or one.kind is one.KEYWORD_ONLY else by_place
        names.append(_marked(one.name, one.default is one.empty and not is_open))
    yield f"{subject}(){IN_ORDER}", by_place
    yield f"{subject}() by keyword", by_name
