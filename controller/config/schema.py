"""The JSON Schema of the configuration, with which editors complete and check it."""

from typing import Any

from controller.config.settings import Settings
from controller.config.shape import Shape, fields_of, shape_of

_ANY_VALUE = {"type": ["string", "number", "boolean"]}


def schema() -> dict[str, Any]:
    definitions: dict[str, Any] = {}
    root = _node(shape_of(Settings), definitions)
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "level-crossing"}
    return head | root | {"$defs": definitions}


def _node(shape: Shape, definitions: dict[str, Any]) -> dict[str, Any]:
    forms = _forms(shape, definitions)
    if shape.optional or shape.kind in ("section", "named"):
        forms.append({"type": "null"})
    node = forms[0] if len(forms) == 1 else {"anyOf": forms}
    return node | {"description": shape.description} if shape.description else node


def _forms(shape: Shape, definitions: dict[str, Any]) -> list[dict[str, Any]]:
    if shape.kind == "named":
        return [{"type": "object", "additionalProperties": _node(shape.item, definitions)}]
    if shape.kind == "list":
        item = _node(shape.item, definitions)
        return [item, {"type": "array", "items": item}]
    if shape.kind == "value":
        if shape.choices:
            return [{"enum": list(shape.choices)}]
        return [{"type": ["boolean", "string"]} if shape.base is bool else _ANY_VALUE]
    fields = fields_of(shape.base)
    definitions[shape.base.__name__] = {
        "type": "object",
        "properties": {name: _node(field.shape, definitions) for name, field in fields.items()},
        "required": [name for name, field in fields.items() if field.required],
        "additionalProperties": False,
    }
    forms: list[dict[str, Any]] = [{"$ref": f"#/$defs/{shape.base.__name__}"}]
    forms += [{"type": ["string", "integer"]}] if shape.base.short else []
    return [*forms, {"type": "boolean"}] if shape.optional else forms
