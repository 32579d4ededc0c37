"""Long polling and webhooks."""

import re

from bot.localapi.loopback import is_loopback_url
from bot.localapi.protocol import ApiError, Json, Params, bad_request, present
from bot.localapi.webhook import Webhook
from bot.localapi.world import World


async def get_updates(world: World, params: Params) -> list[Json]:
    if world.webhook:
        raise ApiError(
            409,
            "Conflict: can't use getUpdates method while webhook is active; "
            "use deleteWebhook to delete the webhook first",
        )
    _set_allowed(world, params)
    limit = min(max(params.number("limit", 100), 1), 100)
    return await world.updates.poll(params.number("offset"), limit, params.number("timeout"))


async def set_webhook(world: World, params: Params) -> bool:
    url, secret = params.text("url"), params.text("secret_token")
    if url and not is_loopback_url(url):
        raise bad_request("bad webhook: this server delivers to http(s) URLs on loopback only")
    if len(secret) > 256:
        raise bad_request("secret token is too long")
    if not re.fullmatch(r"[A-Za-z0-9_-]*", secret):
        raise bad_request("secret token contains unallowed characters")
    connections = min(max(params.number("max_connections", 40), 1), 100)
    _set_allowed(world, params)
    await delete_webhook(world, params)
    if url:
        world.updates.interrupt_poll("setWebhook request")
        world.webhook = Webhook(
            world.updates, world.clock, url, secret, connections=connections, first_pause=world.webhook_pause
        )
    return True


async def delete_webhook(world: World, params: Params) -> bool:
    await world.stop_webhook()
    if params.flag("drop_pending_updates"):
        world.updates.clear()
    return True


def get_webhook_info(world: World, params: Params) -> Json:
    return present(
        has_custom_certificate=False,
        pending_update_count=world.updates.pending,
        allowed_updates=world.updates.allowed or None,
        **(world.webhook.info() if world.webhook else {"url": ""}),
    )


def _set_allowed(world: World, params: Params) -> None:
    if params.text("allowed_updates"):
        world.updates.allowed = params.array("allowed_updates")
