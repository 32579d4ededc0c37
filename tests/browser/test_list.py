"""Filling the group's list on a phone."""

from tests.chat.picks.test_list import TAKEOUT


async def test_a_saved_list_is_attached_and_shown(friends):
    await friends.say("/want")
    content = TAKEOUT + b"Espresso House\nsushi\n"
    await friends.phone.page.set_input_files("#file", {"name": "Saved.csv", "mimeType": "text/csv", "buffer": content})
    reply = await friends.world.telegram.until(lambda: friends.chat.find("On the /list (2)"))
    await friends.look()
    await friends.screenshot("summary")
    assert "is on the /list" in await friends.tap(reply.buttons[0].text)
    await friends.say("/list")
    await friends.screenshot("list")
    assert "To try (3)" in await friends.phone.read("Add places")
