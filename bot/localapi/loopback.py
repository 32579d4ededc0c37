"""Serving HTTP to this machine alone."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "::1")


def is_loopback_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        plain = parts.scheme in ("http", "https") and parts.username is None and parts.port != 0
    except ValueError:
        return False
    return plain and parts.hostname in LOOPBACK_NAMES


@web.middleware
async def _same_origin_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Any web page can make a browser call loopback, directly or through a name that it points there."""
    own_origin = f"http://{request.host}"
    follows_link = request.path == "/" and request.headers.get("Sec-Fetch-Dest") == "document"
    if (
        not is_loopback_url(own_origin)
        or request.headers.get("Origin", own_origin) != own_origin
        or not (follows_link or request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin"))
    ):
        raise web.HTTPForbidden(text="Requests from other sites are refused.")
    return await handler(request)


@asynccontextmanager
async def serve_on_loopback(app: web.Application, port: int) -> AsyncIterator[str]:
    """Yields the URL. Port 0 picks a free port; a busy one raises OSError."""
    app.middlewares.insert(0, _same_origin_only)
    # No access log: a Bot API path holds the token.
    runner = web.AppRunner(app, access_log=None, handler_cancellation=True, shutdown_timeout=0.05)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", port, backlog=1024).start()
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()
