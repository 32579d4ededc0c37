"""A question's reply box opens for whoever must answer it."""

TRIES = ["/near Zzyzxq", "/near", "/when zzyzxq", "/walk zzyzxq", "/categories zzyzxq", "/deadline zzyzxq"]
TRIES += ["/love", "/add", "/add Otter Cellar", "/mood"]


def opens_for(question):
    assert question.prompt["force_reply"], question
    links = [entity.get("url", "") for entity in question.entities]
    mentioned = [int(link.removeprefix("tg://user?id=")) for link in links if link.startswith("tg:")]
    return mentioned if question.prompt.get("selective") else "everyone"


async def test_it_mentions_the_asker_once_whether_or_not_they_have_joined(friends):
    await friends.send("/plan")
    for typed in TRIES:
        assert opens_for(await friends.send(typed, friends.bo)) == [friends.bo.id], typed


async def test_a_second_try_arrives_even_from_an_anonymous_admin(world, friends):
    assert opens_for(await friends.send("/plan near Zzyzxq")) == [friends.ann.id]
    question = await friends.send("/near Zzyzxq", anonymous=True)
    assert opens_for(question) == "everyone"
    friends.ann.say(friends.chat, "60.17, 24.94", reply_to=question, anonymous=True)
    await world.settle()
    assert "60.1700, 24.9400" in friends.card.text
