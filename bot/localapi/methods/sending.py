"""Sending, editing and deleting messages, and answering taps."""

from bot.localapi.chats import ADMINS, Chat
from bot.localapi.messages import Message
from bot.localapi.methods.content import read_caption, read_file, read_keyboard, read_prompt, read_text
from bot.localapi.methods.members import reachable_chat
from bot.localapi.protocol import Json, Params, bad_request
from bot.localapi.world import World

MAX_TOAST = 200
DELETABLE_SECONDS = 48 * 3600


def send_message(world: World, params: Params) -> Json:
    return _send(world, params, read_text(params))


def send_photo(world: World, params: Params) -> Json:
    return _send(world, params, {**read_caption(params), "photo": read_file(world, params, "photo", photo=True)})


def send_document(world: World, params: Params) -> Json:
    document = read_file(world, params, "document", photo=False)
    return _send(world, params, {**read_caption(params), "document": document})


def send_chat_action(world: World, params: Params) -> bool:
    _topic(reachable_chat(world, params), params)
    if not params.text("action"):
        raise bad_request("wrong parameter action in request")
    return True


def edit_message_text(world: World, params: Params) -> Json:
    message = _editable(world, params)
    if message.photo or message.document:
        raise bad_request("there is no text in the message to edit")
    return _edit(world, params, message, read_text(params))


def edit_message_caption(world: World, params: Params) -> Json:
    message = _editable(world, params)
    if not (message.photo or message.document):
        raise bad_request("there is no caption in the message to edit")
    return _edit(world, params, message, read_caption(params))


def edit_message_media(world: World, params: Params) -> Json:
    message = _editable(world, params)
    media = params.nested("media")
    kind = media.text("type")
    if kind not in ("photo", "document"):
        raise bad_request(f'can\'t parse InputMedia: type "{kind}" is unsupported')
    file = read_file(world, media, "media", photo=kind == "photo")
    return _edit(world, params, message, {**read_caption(media), "photo": None, "document": None, kind: file})


def edit_message_reply_markup(world: World, params: Params) -> Json:
    return _edit(world, params, _editable(world, params), {})


def delete_message(world: World, params: Params) -> bool:
    chat = reachable_chat(world, params)
    message = chat.history.get(params.number("message_id"))
    if message is None:
        raise bad_request("message to delete not found")
    allowed = message.sender is world.bot or chat.type == "private" or chat.status(world.bot) in ADMINS
    if not allowed or world.clock.now() - message.date > DELETABLE_SECONDS:
        raise bad_request("message can't be deleted")
    chat.remove(message)
    return True


def answer_callback_query(world: World, params: Params) -> bool:
    tap = world.open_taps.get(params.text("callback_query_id"))
    if tap is None or world.is_late(tap):
        raise bad_request("query is too old and response timeout expired or query ID is invalid")
    if len(params.text("text")) > MAX_TOAST:
        raise bad_request("MESSAGE_TOO_LONG")
    url = params.text("url")
    if url and not url.removeprefix("https://").startswith(f"t.me/{world.bot.username}?start="):
        raise bad_request("URL_INVALID")
    del world.open_taps[tap.id]
    tap.text, tap.alert, tap.url = params.text("text"), params.flag("show_alert"), url or None
    tap.answered_at = world.clock.now()
    tap.changes.notify()
    return True


def _send(world: World, params: Params, content: Json) -> Json:
    chat = reachable_chat(world, params)
    topic = _topic(chat, params)
    replied = _replied(chat, params)
    message = Message(
        chat,
        world.bot,
        keyboard=read_keyboard(params),
        prompt=read_prompt(params, chat),
        reply_to=replied,
        thread_id=replied.thread_id if replied and not topic else topic,
        **content,
    )
    world.charge(chat)
    return world.post(message).to_json()


def _topic(chat: Chat, params: Params) -> int | None:
    thread_id = params.number("message_thread_id")
    if thread_id and thread_id not in chat.topics:
        raise bad_request("message thread not found")
    return thread_id or None


def _replied(chat: Chat, params: Params) -> Message | None:
    reply = params.nested("reply_parameters")
    message_id = reply.number("message_id")
    if message_id and message_id not in chat.history and not reply.flag("allow_sending_without_reply"):
        raise bad_request("message to be replied not found")
    return chat.history.get(message_id)


def _editable(world: World, params: Params) -> Message:
    message = reachable_chat(world, params).history.get(params.number("message_id"))
    if message is None:
        raise bad_request("message to edit not found")
    if message.sender is not world.bot or message.prompt:
        raise bad_request("message can't be edited")
    return message


def _edit(world: World, params: Params, message: Message, content: Json) -> Json:
    """An edit that names no keyboard removes it."""
    if read_prompt(params, message.chat):
        raise bad_request("inline keyboard expected")
    content["keyboard"] = read_keyboard(params)
    world.charge(message.chat)
    if all(getattr(message, name) == value for name, value in content.items()):
        raise bad_request(
            "message is not modified: specified new message content and reply markup are exactly the same "
            "as a current content and reply markup of the message"
        )
    for name, value in content.items():
        setattr(message, name, value)
    world.mark_edited(message)
    return message.to_json()
