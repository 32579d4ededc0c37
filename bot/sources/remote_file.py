"""A file on a web server, read by HTTP ranges."""

import io
import re
from collections.abc import Iterable
from functools import partial

from bot.errors import MapServiceError, PassingError, TooLarge
from bot.sources.client import Budget, MapService, Reply
from bot.threads import side_by_side

# From its first byte to the one after its last.
Span = tuple[int, int]

# A file this small is taken whole from a server that ignores ranges.
SMALL_FILE = 4_000_000
_CONNECTIONS = 8
# Spans this close are asked for together, since a request costs more than these bytes.
_SMALL_GAP = 8192


class FileChanged(MapServiceError):
    """The file was replaced between two ranges, so what has been read of it is void."""


class RemoteFile(io.RawIOBase):
    """`load` downloads spans side by side, and `read` serves from them. Every byte is of one `version` of the file."""

    def __init__(self, service: MapService, url: str, budget: Budget) -> None:
        self._service, self._url, self._budget = service, url, budget
        self._position = 0
        self._parts: list[tuple[int, bytes]] = []
        self.version: tuple[int, str] | None = None
        self.size = 0
        # Azure takes no range that counts from the end, so the size must be learnt first.
        self.load([(0, 4)])

    def load(self, spans: Iterable[Span]) -> None:
        missing = _joined(span for span in spans if self._loaded(*span) is None)
        self._budget.expect(sum(end - start for start, end in missing))
        self._parts += side_by_side(self._download, missing, _CONNECTIONS)

    def read(self, size: int = -1) -> bytes:
        start = self._position
        self._position = end = self.size if size < 0 else min(start + size, self.size)
        if end <= start:
            return b""
        if (found := self._loaded(start, end)) is None:
            self.load([(start, end)])
            found = self._loaded(start, end)
        return bytes(found or b"")

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self.size}[whence]
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        self._parts = []
        super().close()

    def _loaded(self, start: int, end: int) -> memoryview | None:
        for offset, part in self._parts:
            if offset <= start and end <= offset + len(part):
                return memoryview(part)[start - offset : end - offset]
        return None

    def _download(self, span: Span) -> tuple[int, bytes]:
        headers = {"Range": f"bytes={span[0]}-{span[1] - 1}", "Accept-Encoding": "identity"}
        most_bytes = max(span[1] - span[0], SMALL_FILE)
        try:
            return self._service.call(
                self._url, partial(self._checked, span), headers=headers, most_bytes=most_bytes, budget=self._budget
            )
        except TooLarge:
            if self._budget.spent > self._budget.most_bytes:
                raise
            raise MapServiceError(
                f"The {self._service.name} server ignores ranges, and its file is too large to take whole."
            ) from None
        except MapServiceError as error:
            if error.status == 416 and self.version:  # The file has shrunk.
                raise self._changed() from None
            raise

    def _checked(self, span: Span, reply: Reply) -> tuple[int, bytes]:
        """Where the reply's bytes start in the file, and the bytes."""
        start, size = 0, len(reply.body)
        if reply.status == 206:
            if not (said := re.fullmatch(r"bytes (\d{1,18})-\d+/(\d{1,18})", reply.headers.get("content-range", ""))):
                raise MapServiceError(f"The {self._service.name} server sent a range without saying which.")
            start, size = int(said[1]), int(said[2])
        # Compared here and not by If-Match, which servers answer in different ways for weak or unquoted tags.
        version = size, (reply.headers.get("etag") or reply.headers.get("last-modified", "")).removeprefix("W/")
        if self.version not in (None, version):
            raise self._changed()
        if not (start <= span[0] and min(span[1], size) <= start + len(reply.body)):
            raise PassingError(f"The {self._service.name} server sent other bytes than were asked for.")
        self.version, self.size = version, size
        return start, reply.body

    def _changed(self) -> FileChanged:
        return FileChanged(f"The {self._service.name} file changed while it was read. Try again later.")


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + _SMALL_GAP:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined
