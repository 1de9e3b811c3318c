"""The page's form, made from the spec's own tables, and its edits to the TOML text."""

import tomllib
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from typing import Any, get_args

import tomlkit
from pydantic.fields import FieldInfo
from tomlkit.exceptions import TOMLKitError

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import words_of
from stripflow.pdk.base.toml_text import strict_toml
from stripflow.pdk.base.words import meant, plain
from stripflow.pdk.library.connectors import shipped_connectors
from stripflow.pdk.library.laminates import shipped_laminates
from stripflow.pdk.library.packages import shipped_packages
from stripflow.pdk.library.rules import shipped_rules
from stripflow.pdk.library.stock import SERIES
from stripflow.spec.methods import METHODS
from stripflow.spec.responses import RESPONSES, response_in
from stripflow.spec.spec import JOBS, TABLES, fields_of, keys_for

_LONG = ("elements", "h", "g")
# The first is written by `em --tune`, and the second is a folder, which the page cannot read.
_HIDDEN = ("layout", "library")
_COUNTS = {"lines", "stubs", "parts", "weight"}
_NEW_REQUIREMENT = {"edges": ["0 Hz", "1 GHz"]}


def describe(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A group of fields for each table. It takes any document, since a wrong one needs mending."""
    tables = {plain(key): value for key, value in document.items()}
    listed = tables.get("require", [])
    requirements = listed if isinstance(listed, list) else [listed]
    has_port_3 = any(isinstance(each, Mapping) and each.get("port") == 3 for each in requirements)
    job = next((name for name in JOBS if name in tables), "diplexer" if has_port_3 else "filter")
    return [
        _group(job, None, tables.get(job)),
        _group("board", None, tables.get("board")),
        *(_group("require", number, table) for number, table in enumerate(requirements)),
        _group("sweep", None, tables.get("sweep")),
    ]


def edited(text: str, edits: Sequence[Mapping[str, Any]]) -> str:
    """With the comments kept. An edit sets a key, or adds or removes a requirement."""
    try:
        document = tomlkit.parse(strict_toml(text))
        for edit in edits:
            _apply(document, edit)
        # The user's text must not give way to one that cannot be read.
        tomllib.loads(changed := tomlkit.dumps(document))
    except (LookupError, TypeError, AttributeError, ValueError, TOMLKitError):
        raise InputError("this spec is not laid out as the form expects; mend the TOML") from None
    return changed


def _group(name: str, number: int | None, table: object) -> dict[str, Any]:
    values = {plain(key): each for key, each in table.items()} if isinstance(table, Mapping) else {}
    applying = keys_for(TABLES[name], values)
    fields = [
        _field(key, info, values)
        for key, info in fields_of(TABLES[name], values).items()
        if key not in _HIDDEN and (key in applying or plain(key) in values)
    ]
    # What the spec is about comes before what it is referenced to.
    fields.sort(key=lambda field: field["key"] == "impedance")
    return {"table": name, "number": number, "fields": fields}


def _field(key: str, info: FieldInfo, values: Mapping[str, Any]) -> dict[str, Any]:
    value = values.get(plain(key))
    choices = ["true", "false"] if info.annotation is bool else words_of(info.annotation)
    if key == "method" and not choices:
        choices = _able_methods(values)
    example = next(_examples([*info.metadata, info.annotation]), "")
    is_pair = example.startswith("[")
    texts = [_text(value)]
    if is_pair:
        pair = value if isinstance(value, list) and len(value) == 2 else [value, None]
        texts = [_text(each) for each in pair]
    usual = info.get_default(call_default_factory=True)
    default = usual if isinstance(usual, str | bool | int) else None
    return {
        "key": key,
        "kind": "choice" if choices else "pair" if is_pair else "long" if key in _LONG else "text",
        "values": [next((c for c in choices if meant(c) == meant(texts[0])), texts[0]), *texts[1:]],
        "choices": choices or _names(key),
        "hints": tomllib.loads(f"v = {example}")["v"]
        if is_pair
        else [_text(default) or (f"e.g. {example}" if example else "")],
        "required": info.is_required(),
    }


def _examples(annotations: Sequence[Any]) -> Iterator[str]:
    """Those that the validators in these annotations carry, the outermost first."""
    for annotation in annotations:
        if example := getattr(getattr(annotation, "func", None), "example", None):
            yield example
    if inner := [each for annotation in annotations for each in get_args(annotation)]:
        yield from _examples(inner)


def _names(key: str) -> list[str]:
    shelves = {
        "laminate": shipped_laminates(),
        "rules": shipped_rules(),
        "connector": shipped_connectors(),
        "package": shipped_packages(),
    }
    words = {"connector": ["sma", "none", '["sma", "none"]'], "series": list(SERIES)}
    return [*words.get(key, ()), *(entry.name for entry in shelves.get(key, ()))]


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        items = [_toml(each) for each in value]
        if any(isinstance(each, Mapping | list) for each in value):
            return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    return tomlkit.item(value).as_string()


def _toml(value: object) -> str:
    text = tomlkit.item(value).as_string() if isinstance(value, str) else _text(value)
    return " ".join(text.split("\n")).replace(", ]", " ]") if isinstance(value, list) else text


def _value(text: str) -> Any:
    """A number, list or table if the text is one in TOML, and else the text itself."""
    try:
        tomllib.loads(f"v = {strict_toml(text)}")
        return tomlkit.value(strict_toml(text))
    except (ValueError, RecursionError):
        return text


def _apply(document: MutableMapping[str, Any], edit: Mapping[str, Any]) -> None:
    name, number = edit["table"], edit.get("number")
    model, heading = TABLES[name], _own_key(document, name)
    if "key" not in edit:
        listed = document.setdefault(heading, tomlkit.aot())
        if number is None:
            listed.append(_NEW_REQUIREMENT)
        else:
            listed.pop(number)
        return
    table = document.setdefault(heading, tomlkit.table())
    table = table[number] if number is not None and isinstance(table, list) else table
    before, method_before = keys_for(model, table), table.get(_own_key(table, "method"))
    key, texts = _own_key(table, edit["key"]), [text.strip() for text in edit["values"]]
    if any(texts):
        table[key] = _value(texts[0]) if len(texts) == 1 else [_value(text) for text in texts]
    else:
        table.pop(key, None)
    if name == "filter" and plain(key) in ("band", "response") and texts[0]:
        values = {plain(own): value for own, value in table.items()}
        able = _able_methods(values, meant(texts[0]) if plain(key) == "band" else None)
        if meant(values.get("method")) not in map(plain, able):
            if (
                "band" not in values
                and (band := fields_of(model, values)["band"].default) != "lowpass"
            ):
                # The method that goes was all that said so.
                table["band"] = band
            table.pop(_own_key(table, "method"), None)
        if plain(key) == "response" and RESPONSES[response_in(values)].flat_delay:
            # Its edge is so gentle that a ripple's tenth of a decibel would put it far away.
            for dropped in ("ripple", "return_loss"):
                table.pop(_own_key(table, dropped), None)
    # Another band or method takes other keys, and counts its elements in another way.
    stale = before - keys_for(model, table)
    if table.get(_own_key(table, "method")) != method_before:
        stale |= _COUNTS
    for dropped in stale:
        table.pop(_own_key(table, dropped), None)
    if not table and number is None and name not in JOBS:
        del document[heading]


def _able_methods(values: Mapping[str, Any], band: str | None = None) -> list[str]:
    """For the response of this [filter], and for `band` if one is given."""
    response = response_in(values)
    return [
        name
        for name, method in METHODS.items()
        if method.can(band or method.bands[0], response=response)
    ]


def _own_key(table: Mapping[str, Any], key: str) -> str:
    """As the user spelt it."""
    return next((own for own in table if plain(own) == plain(key)), key)
