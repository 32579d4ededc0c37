"""Reads and checks what the bot wants to put in a message: text, keyboards and files."""

import io
from typing import Any

from bot.localapi.chats import Chat
from bot.localapi.markup import is_link, parse_text
from bot.localapi.messages import Button, File, Message
from bot.localapi.protocol import Json, Params, bad_request
from bot.localapi.state import ServerState

MAX_TEXT = 4096
MAX_CAPTION = 1024
MAX_CALLBACK_BYTES = 64
MAX_ROW = 8
MAX_BUTTONS = 100
MAX_PHOTO_BYTES = 10 * 2**20
MAX_DOWNLOAD_BYTES = 20 * 2**20
BUTTON_STYLES = ("primary", "success", "danger")


def read_text(params: Params) -> Json:
    fields = _formatted(params, "text")
    if not fields["text"]:
        raise bad_request("message text is empty")
    if len(fields["text"]) > MAX_TEXT:
        raise bad_request("message is too long")
    return fields


def read_caption(params: Params) -> Json:
    fields = _formatted(params, "caption")
    if len(fields["text"]) > MAX_CAPTION:
        raise bad_request("message caption is too long")
    return fields


def _formatted(params: Params, name: str) -> Json:
    mode = params.text("parse_mode").lower()
    if mode not in ("", "html"):
        raise bad_request("unsupported parse_mode")
    text, entities = parse_text(params.text(name), html=mode == "html")
    return {"text": text, "entities": entities}


def read_keyboard(params: Params) -> list[list[Button]]:
    rows = _rows(params.nested("reply_markup"), "inline_keyboard")
    if sum(map(len, rows)) > MAX_BUTTONS or any(len(row) > MAX_ROW for row in rows):
        raise bad_request("reply markup is too long")
    return [[_button(fields) for fields in row] for row in rows if row]


def read_inline_keyboard(params: Params, chat: Chat) -> list[list[Button]]:
    """The keyboard of an edit, which takes no other kind. An edit that names no keyboard removes it."""
    if read_prompt(params, chat):
        raise bad_request("inline keyboard expected")
    return read_keyboard(params)


def require_change(message: Message, content: Json) -> None:
    if all(getattr(message, name) == value for name, value in content.items()):
        raise bad_request(
            "message is not modified: specified new message content and reply markup are exactly the same "
            "as a current content and reply markup of the message"
        )


def read_location(params: Params) -> Json:
    try:
        latitude, longitude = float(params.text("latitude")), float(params.text("longitude"))
    except ValueError:
        raise bad_request("invalid location specified") from None
    if not (-90 <= latitude <= 90 and -180 <= longitude <= 180):
        raise bad_request("invalid location specified")
    return {"latitude": latitude, "longitude": longitude}


def read_prompt(params: Params, chat: Chat) -> Json | None:
    """Reads a ForceReply, a reply keyboard or its removal."""
    markup = params.nested("reply_markup")
    keys = [key for row in _rows(markup, "keyboard") for key in row if isinstance(key, dict)]
    if chat.type != "private" and any(key.get("request_location") for key in keys):
        raise bad_request("location can be requested in private chats only")
    return markup.values if markup.values.keys() & {"force_reply", "keyboard", "remove_keyboard"} else None


def _rows(markup: Params, name: str) -> list[list[Any]]:
    rows = markup.array(name)
    if not all(isinstance(row, list) for row in rows):
        raise bad_request(f'field "{name}" must be an Array of Arrays')
    return rows


def _button(fields: Any) -> Button:
    params = Params(fields if isinstance(fields, dict) else {})
    text, data, url = params.text("text"), params.text("callback_data"), params.text("url")
    if not text:
        raise bad_request("can't parse inline keyboard button: Can't find field \"text\"")
    style = params.text("style") or None
    if style and style not in BUTTON_STYLES:
        raise bad_request("can't parse inline keyboard button: Invalid button style specified")
    if url:
        if not is_link(url):
            raise bad_request("BUTTON_URL_INVALID")
        return Button(text, url=url, style=style)
    if not data:
        raise bad_request("can't parse inline keyboard button: Text buttons are unallowed in the inline keyboard")
    if len(data.encode(errors="surrogatepass")) > MAX_CALLBACK_BYTES:
        raise bad_request("BUTTON_DATA_INVALID")
    return Button(text, data, style=style)


def read_file(state: ServerState, params: Params, name: str, *, photo: bool) -> File:
    """An upload, or a file sent before. Nothing is ever fetched from a URL."""
    reference = params.text(name)
    upload = params.uploads.get(reference.removeprefix("attach://") or name)
    if upload is None:
        known = state.files.get(reference)
        if known is None or bool(known.size) != photo:
            raise bad_request("wrong file identifier/HTTP URL specified")
        return known
    if not upload.content:
        raise bad_request("file must be non-empty")
    file = File(f"file-{next(state.ids)}", upload.name, upload.content, _photo_size(upload.content) if photo else None)
    state.files[file.id] = file
    return file


def get_file(state: ServerState, params: Params) -> Json:
    file = state.files.get(params.text("file_id"))
    if file is None:
        raise bad_request("invalid file_id")
    if len(file.content) > MAX_DOWNLOAD_BYTES:
        raise bad_request("file is too big")
    return {**file.to_json(), "file_path": f"documents/{file.id}"}


def _photo_size(content: bytes) -> tuple[int, int]:
    from PIL import Image

    if len(content) > MAX_PHOTO_BYTES:
        raise bad_request(f"file of size {len(content)} bytes is too big for a photo")
    try:
        size = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP", "GIF")).size
    except (OSError, Image.DecompressionBombError):
        raise bad_request("IMAGE_PROCESS_FAILED") from None
    if sum(size) > 10_000 or max(size) > 20 * min(size):
        raise bad_request("PHOTO_INVALID_DIMENSIONS")
    return size
