"""Long polling and webhooks."""

import asyncio
from types import SimpleNamespace

import pytest
from aiohttp import web
from telegram import Update
from telegram.error import BadRequest, Conflict
from telegram.ext import CommandHandler

from bot.localapi.loopback import is_loopback_url, serve_on_loopback
from tests.localapi.client import connect, fetch, keyboard, polling


def texts(updates):
    return [update.message.text for update in updates]


async def open_poll(telegram, bot):
    earlier = len(telegram.calls)
    poll = asyncio.create_task(bot.get_updates(timeout=30))
    await telegram.until(lambda: len(telegram.calls) > earlier)
    return poll


@pytest.fixture
async def hook(bot):
    """A webhook that answers with its `statuses` in turn, and then with 200."""
    hook = SimpleNamespace(statuses=[], updates=[], secrets=set())

    async def receive(request):
        hook.updates.append(Update.de_json(await request.json(), bot))
        hook.secrets.add(request.headers.get("X-Telegram-Bot-Api-Secret-Token"))
        return web.Response(status=hook.statuses.pop(0) if hook.statuses else 200, headers={"Location": "/hook"})

    app = web.Application()
    app.router.add_post("/hook", receive)
    async with serve_on_loopback(app, 0) as url:
        hook.url = f"{url}/hook"
        yield hook


async def test_an_application_polls_and_replies(telegram, group, ann):
    async def echo(update, context):
        await update.message.reply_text(" ".join(context.args))

    async with polling(telegram, CommandHandler("echo", echo)):
        command = ann.command(group, "/echo 🎉 a+b&c")
        assert (await group.expect("🎉 a+b&c")).reply_to is command


async def test_an_update_repeats_until_a_higher_offset(bot, ann):
    for text in "abc":
        ann.say(ann.private, text)
    first, _ = await bot.get_updates(limit=2)
    assert texts(await bot.get_updates(offset=first.update_id)) == ["a", "b", "c"]
    await bot.get_updates(offset=first.update_id + 1)
    assert texts(await bot.get_updates()) == ["b", "c"]
    assert texts(await bot.get_updates(offset=-1)) == ["c"]


async def test_a_second_poll_ends_the_first(telegram, bot, ann):
    first = await open_poll(telegram, bot)
    async with connect(telegram) as rival:
        second = await open_poll(telegram, rival)
        with pytest.raises(Conflict, match="terminated by other getUpdates"):
            await first
        ann.start()
        assert texts(await second) == ["/start"]


async def test_taps_keep_for_150_seconds_and_messages_for_a_day(telegram, bot, group, ann):
    await bot.send_message(group.id, "Hi", reply_markup=keyboard("a"))
    ann.tap(group.find(), "a")
    ann.say(group, "/go")
    for seconds, left in [(120, 2), (31, 1), (24 * 3600, 0)]:
        telegram.clock.skip(seconds)
        assert len(await bot.get_updates()) == left


async def test_allowed_updates_last_until_changed(bot, ann):
    await bot.get_updates(allowed_updates=["callback_query"])
    await bot.get_updates()
    ann.say(ann.private, "unwanted")
    await bot.get_updates(allowed_updates=[])
    ann.say(ann.private, "wanted")
    assert texts(await fetch(bot)) == ["wanted"]


async def test_updates_can_come_twice_and_out_of_order(telegram, bot, ann):
    telegram.updates.hold()
    for text in "abc":
        ann.say(ann.private, text)
    assert not await fetch(bot)
    telegram.updates.release(reverse=True)
    telegram.updates.repeat()
    assert texts(await fetch(bot)) == ["c", "b", "a", "c"]


async def test_an_offset_from_before_a_restart_of_the_ids_skips_nothing(telegram, bot, ann):
    old = telegram.updates.next_id
    telegram.updates.next_id = 5
    ann.start()
    assert texts(await bot.get_updates(offset=old)) == ["/start"]


async def test_a_webhook_gets_the_secret_and_retries_in_order(telegram, bot, hook, ann):
    hook.statuses = [307, 500]
    ann.say(ann.private, "a")
    await bot.set_webhook(hook.url, secret_token="s3cret_-")
    ann.say(ann.private, "b")
    await telegram.confirmed()
    assert (texts(hook.updates), hook.secrets) == (["a", "a", "a", "b"], {"s3cret_-"})
    info = await bot.get_webhook_info()
    assert (info.url, info.pending_update_count) == (hook.url, 0)
    assert "500" in info.last_error_message


async def test_a_webhook_and_polling_exclude_each_other(telegram, bot, hook, ann):
    poll = await open_poll(telegram, bot)
    async with connect(telegram) as rival:
        await rival.set_webhook(hook.url)
    with pytest.raises(Conflict, match="terminated by setWebhook"):
        await poll
    with pytest.raises(Conflict, match="while webhook is active"):
        await bot.get_updates()
    await bot.delete_webhook()
    ann.start()
    assert len(await bot.get_updates()) == 1
    await bot.delete_webhook(drop_pending_updates=True)
    assert not await bot.get_updates()


@pytest.mark.parametrize("secret", ["a b", "a" * 257])
async def test_a_bad_secret_is_refused(bot, hook, secret):
    with pytest.raises(BadRequest, match="Secret token"):
        await bot.set_webhook(hook.url, secret_token=secret)


async def test_a_webhook_must_be_plain_loopback(bot, hook):
    with pytest.raises(BadRequest, match="loopback only"):
        await bot.set_webhook(hook.url.replace("//", "//name@"))


@pytest.mark.parametrize("url", ["https://bot.test/", "http://localhost.test/", "ftp://localhost/", "http://[", ""])
def test_what_is_not_loopback(url):
    assert not is_loopback_url(url)
