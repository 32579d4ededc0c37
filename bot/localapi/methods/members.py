"""Which chats the bot can reach, and who is in them."""

from bot.localapi.chats import ADMINS, Chat
from bot.localapi.protocol import Json, Params, bad_request, forbidden
from bot.localapi.state import ServerState


def reachable_chat(state: ServerState, params: Params) -> Chat:
    if not params.text("chat_id"):
        raise bad_request("chat_id is empty")
    chat_id = params.number("chat_id")
    chat = state.chats.get(chat_id)
    status = chat.statuses.get(state.bot) if chat else None
    if user := state.users.get(chat_id):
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


def get_chat_member(state: ServerState, params: Params) -> Json:
    chat = reachable_chat(state, params)
    user = state.users.get(params.number("user_id"))
    is_limited = chat.type != "private" and chat.status(state.bot) not in ADMINS
    if state.get_chat_member_needs_admin and is_limited and user is not state.bot:
        raise bad_request("CHAT_ADMIN_REQUIRED")
    if user is None:
        raise bad_request("member not found")
    return chat.member_json(user)


def get_chat_member_count(state: ServerState, params: Params) -> int:
    chat = reachable_chat(state, params)
    return sum(map(chat.has, chat.statuses))


def get_chat_administrators(state: ServerState, params: Params) -> list[Json]:
    chat = reachable_chat(state, params)
    if chat.type == "private":
        raise bad_request("there are no administrators in the private chat")
    return [chat.member_json(user) for user, status in chat.statuses.items() if status in ADMINS]
