"""Long polling and webhooks."""

import re

from bot.localapi.delivery import Webhook
from bot.localapi.loopback import is_loopback_url
from bot.localapi.protocol import ApiError, Json, Params, bad_request, present
from bot.localapi.state import ServerState


async def get_updates(state: ServerState, params: Params) -> list[Json]:
    if state.webhook:
        raise ApiError(
            409,
            "Conflict: can't use getUpdates method while webhook is active; "
            "use deleteWebhook to delete the webhook first",
        )
    _set_allowed(state, params)
    limit = min(max(params.number("limit", 100), 1), 100)
    return await state.updates.poll(params.number("offset"), limit, params.number("timeout"))


async def set_webhook(state: ServerState, params: Params) -> bool:
    url, secret = params.text("url"), params.text("secret_token")
    if url and not is_loopback_url(url):
        raise bad_request("bad webhook: this server delivers to http(s) URLs on loopback only")
    if len(secret) > 256:
        raise bad_request("secret token is too long")
    if not re.fullmatch(r"[A-Za-z0-9_-]*", secret):
        raise bad_request("secret token contains unallowed characters")
    connections = min(max(params.number("max_connections", 40), 1), 100)
    _set_allowed(state, params)
    await delete_webhook(state, params)
    if url:
        state.updates.interrupt_poll("setWebhook request")
        state.webhook = Webhook(
            state.updates, state.clock, url, secret, connections=connections, first_pause=state.webhook_pause
        )
    return True


async def delete_webhook(state: ServerState, params: Params) -> bool:
    await state.stop_webhook()
    if params.flag("drop_pending_updates"):
        state.updates.clear()
    return True


def get_webhook_info(state: ServerState, params: Params) -> Json:
    return present(
        has_custom_certificate=False,
        pending_update_count=state.updates.pending,
        allowed_updates=state.updates.allowed or None,
        **(state.webhook.info() if state.webhook else {"url": ""}),
    )


def _set_allowed(state: ServerState, params: Params) -> None:
    if params.text("allowed_updates"):
        state.updates.allowed = params.array("allowed_updates")
