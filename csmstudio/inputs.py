"""The base of every input class: frozen, strict, self-describing, and with messages for people."""

import difflib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from csmstudio.errors import InputError

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


@dataclass(frozen=True)
class About:
    """How a field is shown in the window and on the sheet. `label` may hold markup."""

    label: str
    meaning: str
    unit: str = ""


def nearest(word: str, known: Iterable[str]) -> str:
    """The end of a message that suggests the closest of the known words."""
    spellings = {each.lower(): each for each in known}
    matches = difflib.get_close_matches(word[:50].lower(), spellings, n=1, cutoff=0)
    return f'; the nearest known one is "{spellings[matches[0]]}"' if matches else ""


def require_known(name: str, known: Collection[str], noun: str, *location: str | int) -> None:
    if name not in known:
        raise InputError(f'there is no {noun} named "{name}"{nearest(name, known)}', *location)


def printable(text: str) -> str:
    """With escapes for what cannot be shown."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _without_controls(text: str) -> str:
    for character in text:
        if (character < " " and character not in "\n\t") or "\ud800" <= character <= "\udfff":
            raise InputError(f"holds the control character U+{ord(character):04X}")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise InputError("must not be empty")
    return text


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_without_controls)]
LongText = Annotated[str, Field(strict=True, max_length=2000), AfterValidator(_without_controls)]
Name = Annotated[Text, AfterValidator(_not_blank)]


class _Validating(ModelMetaclass):
    def __call__(cls, /, **fields: Any) -> Any:
        try:
            return super().__call__(**fields)
        except ValidationError as error:
            raise _explain(error.errors()[0], fields) from None


class Input(BaseModel, metaclass=_Validating):
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data.keys() - cls.model_fields.keys():
                known = [field.alias or name for name, field in cls.model_fields.items()]
                if key not in known:
                    raise InputError(f'unknown key "{printable(str(key)[:50])}"{nearest(str(key), known)}')
        return data

    def changed(self, **changes: Any) -> Self:
        """A validated copy with some fields replaced."""
        return type(self)(**(dict(self) | changes))

    @classmethod
    def about(cls, field: str) -> About:
        return next(item for item in reversed(cls.model_fields[field].metadata) if isinstance(item, About))


_REASONS = {
    "missing": "is missing",
    "greater_than": "must be greater than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_too_long": "must be at most {max_length:,} characters long",
    "literal_error": "must be {expected}",
    "too_long": "has {actual_length} entries; the limit is {max_length:,}",
    "too_short": "needs at least {min_length} entries",
    "tuple_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "model_attributes_type": "must be an object",
    "union_tag_invalid": '{discriminator} must be one of {expected_tags}, not "{tag:.40}"',
    "union_tag_not_found": "{discriminator} is missing",
}


def _explain(error: ErrorDetails, data: object) -> InputError:
    location = _path_in(data, error["loc"], keep_last=error["type"] == "missing")
    context = error.get("ctx", {})
    if isinstance(context.get("error"), InputError):
        cause: InputError = context["error"]
        return cause.within(*location)
    reason = _REASONS[error["type"]].format(**context) if error["type"] in _REASONS else error["msg"]
    given = error["input"]
    if isinstance(given, float | str) and len(str(given)) < 40:
        reason += f", not {given:g}" if isinstance(given, float) else f', not "{printable(given)}"'
    return InputError(reason, *location)


def _path_in(data: object, location: tuple[str | int, ...], keep_last: bool) -> list[str | int]:
    """The location without the names of union members, which pydantic mixes in."""
    path: list[str | int] = []
    tagged = data  # the object whose tag has been passed; the outermost has none
    for index, part in enumerate(location):
        is_entry = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if isinstance(data, Mapping) and data is not tagged and part in (data.get("shape"), data.get("kind")):
            tagged = data
        elif is_entry or (isinstance(data, Mapping) and part in data):
            data = data[part]  # type: ignore[index]
            path.append(part)
        elif keep_last and index == len(location) - 1:
            path.append(part)
    return path
