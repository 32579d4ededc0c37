"""Answers the bot over HTTP: reads a call, applies any pending fault, runs the method and logs the outcome."""

import asyncio
import inspect
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from aiohttp import web

from bot.localapi.faults import Fault, Faults
from bot.localapi.methods import EPHEMERAL_METHODS, METHODS
from bot.localapi.protocol import ApiError, Json, Params, Upload, bad_request
from bot.localapi.state import ServerState

MAX_REQUEST_BYTES = 50 * 2**20
DROPPED = 0

_NAMES = {name.lower(): name for name in METHODS}  # Telegram ignores the case of a method's name


@dataclass
class Call:
    """One call by the bot, and its outcome."""

    method: str
    params: Json  # as sent, so in a form every value is a string
    time: float
    chat_id: int | None
    status: int | None = None  # the HTTP status; None while the call is open, 0 if the connection was dropped
    error: str | None = None

    @property
    def ok(self) -> bool:
        return self.status == 200


class Endpoint:
    def __init__(self, state: ServerState, token: str, faults: Faults, calls: deque[Call]) -> None:
        self._state = state
        self._token = token
        self._faults = faults
        self._calls = calls

    def application(self) -> web.Application:
        app = web.Application(client_max_size=MAX_REQUEST_BYTES)
        app.router.add_route("*", "/bot{token}/{method}", self._handle)
        app.router.add_get("/file/bot{token}/documents/{id}", self._download)
        return app

    async def _download(self, request: web.Request) -> web.Response:
        file = self._state.files.get(request.match_info["id"])
        if file is None or request.match_info["token"] != self._token:
            return _refusal(ApiError(404, "Not Found"))
        return web.Response(body=file.content)

    async def _handle(self, request: web.Request) -> web.Response:
        if request.match_info["token"] != self._token:
            return _refusal(ApiError(401, "Unauthorized"))
        try:
            params = await _read_params(request)
        except ApiError as error:
            return _refusal(error)
        name = request.match_info["method"]
        call = Call(_NAMES.get(name.lower(), name), params.values, self._state.clock.now(), _chat_id(params))
        self._calls.append(call)
        fault = self._faults.take(call.method, call.chat_id)
        try:
            response = web.json_response({"ok": True, "result": await self._run(call.method, params, fault)})
        except ApiError as error:
            response, call.error = _refusal(error), error.description
        call.status = response.status
        if fault and fault.drop and request.transport:
            call.status = DROPPED
            request.transport.abort()
        self._state.changes.notify()
        if fault and fault.stall:
            await asyncio.sleep(fault.stall)
        return response

    async def _run(self, method: str, params: Params, fault: Fault | None) -> Any:
        if method not in METHODS or (method in EPHEMERAL_METHODS and not self._state.ephemeral.supported):
            raise ApiError(404, "Not Found: method not found")
        result = None
        if fault is None or fault.after:
            result = METHODS[method](self._state, params)
            if inspect.isawaitable(result):
                result = await result
        if fault and fault.error:
            raise fault.error.with_traceback(None)
        return result


async def _read_params(request: web.Request) -> Params:
    params = Params(dict(request.query))
    try:
        if request.content_type == "multipart/form-data":
            for name, value in (await request.post()).items():
                if isinstance(value, web.FileField):
                    with value.file as file:
                        params.uploads[name] = Upload(value.filename, file.read())
                else:
                    params.values[name] = value
        elif body := await request.text():
            is_json = request.content_type == "application/json"
            params.values.update(await request.json() if is_json else parse_qsl(body, errors="strict"))
    except web.HTTPRequestEntityTooLarge:
        raise ApiError(413, "Request Entity Too Large") from None
    except (ValueError, TypeError):
        raise bad_request("can't parse the request body") from None
    return params


def _chat_id(params: Params) -> int | None:
    with suppress(ApiError):
        return params.number("chat_id") or None
    return None


def _refusal(error: ApiError) -> web.Response:
    return web.json_response(error.to_json(), status=error.status)
