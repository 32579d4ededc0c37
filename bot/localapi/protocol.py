"""The parameters of a Bot API call, and the ways in which a call is refused."""

import json
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]


class ApiError(Exception):
    """A refusal, in Telegram's words."""

    def __init__(self, status: int, description: str, **parameters: int) -> None:
        super().__init__(description)
        self.status = status
        self.description = description
        self.parameters = parameters

    def to_json(self) -> Json:
        return present(
            ok=False, error_code=self.status, description=self.description, parameters=self.parameters or None
        )


def bad_request(reason: str, **parameters: int) -> ApiError:
    return ApiError(400, f"Bad Request: {reason}", **parameters)


def forbidden(reason: str) -> ApiError:
    return ApiError(403, f"Forbidden: {reason}")


def too_many_requests(retry_after: int) -> ApiError:
    return ApiError(429, f"Too Many Requests: retry after {retry_after}", retry_after=retry_after)


def present(**fields: Any) -> Json:
    """Telegram leaves out the fields that have no value."""
    return {name: value for name, value in fields.items() if value is not None}


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass
class Params:
    """A call's fields. In a form every value is a string, so each reader decodes its own type."""

    values: Json
    uploads: dict[str, Upload] = field(default_factory=dict)

    def text(self, name: str) -> str:
        value = self.values.get(name)
        return "" if value is None else str(value)

    def flag(self, name: str) -> bool:
        return self.text(name).lower() in ("true", "yes", "1")

    def number(self, name: str, default: int = 0) -> int:
        try:
            return int(float(self.text(name) or default))
        except (ValueError, OverflowError):
            raise bad_request(f"invalid {name} specified") from None

    def nested(self, name: str) -> "Params":
        return Params(self._decoded(name, dict), self.uploads)

    def array(self, name: str) -> list[Any]:
        return self._decoded(name, list)

    def _decoded(self, name: str, kind: type) -> Any:
        value = self.values.get(name)
        if value is None or value == "":
            return kind()
        try:
            value = json.loads(value) if isinstance(value, str) else value
        except ValueError:
            value = None
        if not isinstance(value, kind):
            raise bad_request(f"can't parse {name.replace('_', ' ')} JSON object")
        return value
