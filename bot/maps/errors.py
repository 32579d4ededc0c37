"""The one error that a map service's client raises."""


class MapServiceError(Exception):
    """A map service gave no usable answer. `retry_after` is the seconds to leave it alone, if it asked for that."""

    def __init__(self, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after
