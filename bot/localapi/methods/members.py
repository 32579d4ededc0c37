"""Which chats the bot can reach, and who is in them."""

from bot.localapi.chats import ADMINS, Chat
from bot.localapi.protocol import Json, Params, bad_request, forbidden
from bot.localapi.world import World


def reachable_chat(world: World, params: Params) -> Chat:
    if not params.text("chat_id"):
        raise bad_request("chat_id is empty")
    chat_id = params.number("chat_id")
    chat = world.chats.get(chat_id)
    status = chat.statuses.get(world.bot) if chat else None
    if user := world.users.get(chat_id):
        if user.deactivated:
            raise forbidden("user is deactivated")
        if status is None:
            raise forbidden("bot can't initiate conversation with a user")
        if status == "kicked":
            raise forbidden("bot was blocked by the user")
    if chat is None or status is None:
        raise bad_request("chat not found")
    if chat.upgraded_to:
        raise bad_request("group chat was upgraded to a supergroup chat", migrate_to_chat_id=chat.upgraded_to.id)
    if status == "kicked":
        raise forbidden(f"bot was kicked from the {chat.type} chat")
    return chat


def get_chat_member(world: World, params: Params) -> Json:
    chat = reachable_chat(world, params)
    user = world.users.get(params.number("user_id"))
    if user is None:
        raise bad_request("member not found")
    return chat.member_json(user)


def get_chat_administrators(world: World, params: Params) -> list[Json]:
    chat = reachable_chat(world, params)
    if chat.type == "private":
        raise bad_request("there are no administrators in the private chat")
    return [chat.member_json(user) for user, status in chat.statuses.items() if status in ADMINS]
