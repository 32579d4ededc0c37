"""The playground's web server: the page, one long poll for its state, and a route for each action."""

from base64 import b64decode
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.localapi import Button, Chat, LocalTelegram, Message, Person
from bot.localapi.loopback import serve_on_loopback
from bot.localapi.protocol import Json, present
from bot.playground.group import Group

SHOWN_MESSAGES = 300
LONG_POLL_SECONDS = 25
# Room for a file in Base64 that is too large for the bot, so that its refusal can be tried.
_MOST_REQUEST_BYTES = 40 * 2**20

_CONTENT_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@asynccontextmanager
async def serve_playground(telegram: LocalTelegram, port: int) -> AsyncIterator[str]:
    """Sets up a group with the bot in it, and yields the page's URL. A busy port raises OSError."""
    routes = Routes(Group(telegram))
    app = web.Application(middlewares=[_explain_bad_input], client_max_size=_MOST_REQUEST_BYTES)
    app.on_response_prepare.append(_add_headers)
    app.add_routes(
        [
            web.get("/", routes.static),
            web.get("/static/{name}", routes.static),
            web.get("/files/{id}", routes.file),
            web.get("/api/state", routes.state),
            web.post("/api/members", routes.add_member),
            web.post("/api/language", routes.set_language),
            web.post("/api/say", routes.say),
            web.post("/api/location", routes.share_location),
            web.post("/api/file", routes.send_file),
            web.post("/api/tap", routes.tap),
            web.post("/api/start", routes.start),
        ]
    )
    async with serve_on_loopback(app, port) as url:
        yield url


class Routes:
    """The handlers of the page's requests."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._telegram = group.telegram
        self._static = {file.name: file for file in (files("bot.playground") / "static").iterdir()}

    async def static(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        content_type = _CONTENT_TYPES.get(name.rpartition(".")[2])
        if name not in self._static or not content_type:
            raise web.HTTPNotFound
        return web.Response(body=self._static[name].read_bytes(), content_type=content_type, charset="utf-8")

    async def file(self, request: web.Request) -> web.Response:
        file = self._telegram.files.get(request.match_info["id"])
        if file is None:
            raise web.HTTPNotFound
        if file.size:  # browsers tell one raster format from another by its content
            return web.Response(body=file.content, content_type="image/png")
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"}
        return web.Response(body=file.content, content_type="application/octet-stream", headers=headers)

    async def state(self, request: web.Request) -> web.Response:
        """Replies once the state differs from the version that the page has."""
        known = request.query.get("version")
        with suppress(TimeoutError):
            await self._telegram.until(lambda: str(self._telegram.changes.version) != known, LONG_POLL_SECONDS)
        return web.json_response(snapshot(self._group))

    async def add_member(self, request: web.Request) -> web.Response:
        person = self._group.add_member(_field(await request.json(), "name", str))
        return web.json_response({"id": person.id})

    async def set_language(self, request: web.Request) -> web.Response:
        body, person, _ = await self._action(request)
        self._group.set_language(person, _field(body, "language", str))
        return web.json_response({"id": person.id})

    async def say(self, request: web.Request) -> web.Response:
        body, person, chat = await self._action(request)
        # Privacy mode would swallow a bare command until the bot has spoken.
        send: Callable[..., Message] = person.say if chat.last_bot is chat.bot else person.command
        message = send(chat, _field(body, "text", str).strip(), reply_to=_reply_target(body, chat, person))
        return web.json_response({"id": page_id(message)})

    async def share_location(self, request: web.Request) -> web.Response:
        body, person, chat = await self._action(request)
        point = [_field(body, name, int, float) for name in ("latitude", "longitude")]
        # In a group, a location reaches the bot only as a reply to it.
        reply_to = _reply_target(body, chat, person) or (None if chat.type == "private" else chat.find())
        venue = _field(body, "venue", str).strip() if "venue" in body else None
        message = person.share_location(chat, *point, reply_to=reply_to, venue=venue)
        return web.json_response({"id": page_id(message)})

    async def send_file(self, request: web.Request) -> web.Response:
        body, person, chat = await self._action(request)
        name, content, caption = (_field(body, field, str) for field in ("name", "content", "caption"))
        reply_to = _reply_target(body, chat, person)
        message = person.send_file(chat, name, b64decode(content), caption=caption.strip(), reply_to=reply_to)
        return web.json_response({"id": page_id(message)})

    async def tap(self, request: web.Request) -> web.Response:
        body, person, chat = await self._action(request)
        # By its data, not its place: the keyboard may have changed since the page drew it.
        tap = person.tap(_message(body, "message", chat, person), Button("", _field(body, "data", str)))
        with suppress(TimeoutError):
            await tap.answer(self._telegram.answer_within)
        return web.json_response({"answered": tap.answered, "text": tap.text, "alert": tap.alert, "url": tap.url})

    async def start(self, request: web.Request) -> web.Response:
        body, person, _ = await self._action(request)
        return web.json_response({"id": person.start(_field(body, "payload", str)).id})

    async def _action(self, request: web.Request) -> tuple[Json, Person, Chat]:
        body = await request.json()
        person = self._group.members.get(_field(body, "member", int))
        if person is None:
            raise ValueError("That member is from an earlier run. Reload the page.")
        return body, person, person.private if body.get("chat") == "private" else self._group.chat


def _field(body: Any, name: str, *kinds: type) -> Any:
    value = body.get(name) if isinstance(body, dict) else None
    if type(value) not in kinds:
        raise ValueError(f"The request needs a valid “{name}”.")
    if isinstance(value, str):  # half an emoji is valid JSON, but no text that Telegram would pass on
        return value.encode(errors="replace").decode()
    return value


def _message(body: Json, name: str, chat: Chat, person: Person) -> Message:
    wanted = _field(body, name, int)
    message = next((message for message in chat.seen_by(person) if page_id(message) == wanted), None)
    if message is None:
        raise ValueError("That message is gone.")
    return message


def _reply_target(body: Json, chat: Chat, person: Person) -> Message | None:
    return None if body.get("replyTo") is None else _message(body, "replyTo", chat, person)


@web.middleware
async def _explain_bad_input(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except ValueError as error:
        return web.json_response({"error": str(error)}, status=400)


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def snapshot(group: Group) -> Json:
    """Every chat and every member's ephemeral messages at once, so that switching members needs no request."""
    telegram = group.telegram
    return {
        "version": telegram.changes.version,
        "bot": telegram.bot.to_json(),
        "group": _chat_view(group.chat),
        "members": [
            {
                "id": person.id,
                "name": person.first_name,
                "language": person.language_code,
                "private": _chat_view(person.private),
                "ephemeral": list(map(_message_view, group.chat.only_for(person)[-SHOWN_MESSAGES:])),
                "menus": {"group": telegram.menu(group.chat, person), "private": telegram.menu(person.private, person)},
            }
            for person in group.members.values()
        ],
    }


def page_id(message: Message) -> int:
    """The page's name for a message. Telegram numbers every ephemeral one 0, so those get negative numbers here."""
    return message.id or -message.position


def _chat_view(chat: Chat) -> Json:
    messages = list(map(_message_view, chat.messages[-SHOWN_MESSAGES:]))
    return {"id": chat.id, "title": chat.title, "messages": messages, "replyKeyboard": chat.reply_keyboard}


def _message_view(message: Message) -> Json:
    sender, replied, prompt = message.sender, message.reply_to, message.prompt or {}
    return present(
        id=page_id(message),
        position=message.position,
        ephemeral=message.only_for is not None,
        edits=message.edits,
        date=message.date,
        sender={"id": sender.id, "name": sender.first_name},
        event=_event(message) if message.is_service else None,
        text=message.text,
        entities=message.entities,
        keyboard=[[button.to_json() for button in row] for row in message.keyboard],
        photo=message.photo and message.photo.to_json(),
        document=message.document and message.document.to_json(),
        location=message.extra.get("location"),
        venue=message.extra.get("venue"),
        quote=replied and {"name": replied.sender.first_name, "text": replied.text[:100]},
        asks=prompt.get("input_field_placeholder", "") if prompt.get("force_reply") else None,
        unseen=not (message.reached_bot or sender.is_bot),
    )


def _event(message: Message) -> str:
    """Words a service message. The page only adds people, but a test may do more on the same server."""
    name = message.sender.first_name
    match message.extra:
        case {"new_chat_members": [newcomer]}:
            joined = newcomer["id"] == message.sender.id
            return f"{name} joined the group" if joined else f"{name} added {newcomer['first_name']}"
        case {"left_chat_member": member}:
            return f"{member['first_name']} is no longer in the group"
    return f"{name} changed the group"
