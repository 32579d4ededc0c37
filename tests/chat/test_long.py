"""Runs that take minutes."""

import asyncio
import random
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.chat.process import BotProcess, eventually
from tests.chat.world import ROOT, TASTES, Group
from tests.project.test_wheel import study

pytestmark = pytest.mark.long
PATIENCE = 240


async def play_outing(world, after_each=lambda: asyncio.sleep(0)):
    """Waits only for the messages that it must tap, as people would while a bot is down."""
    people = [world.telegram.user(name) for name in ("Ann", "Bo", "Cy")]
    group = Group(world, world.telegram.group("Friends", people), people)

    async def tap(person, words, label, row=None):
        person.tap(await group.chat.expect(words, button=label, timeout=PATIENCE), label, row=row)
        await after_each()

    group.ann.add_bot(group.chat)
    await tap(group.ann, "Hi!", "Plan an outing")
    # "✓ bar" counts its taps, so it shows an update that took effect twice.
    for label in ("What", "Other stops", "✓ bar", "Done", "More", "Rate together"):
        await tap(group.bo, "Outing near", label)
    for person, tastes in zip(people, TASTES, strict=True):
        for position, stars in enumerate(tastes):
            await tap(person, "How much", str(stars), 2 * position + 1)
    await tap(group.cy, "How much", "Make the plan")
    for person in people:
        await tap(person, "How was the outing?", "4 🙂")
    await eventually(lambda: world.sql("SELECT count(*) FROM feedback") >= [(3,)], PATIENCE)
    return group


ACTIONS = 7 + 15 + 1 + 3


@pytest.mark.parametrize("seed", range(50))
async def test_an_outing_survives_kill_9_at_a_random_point(idle, seed):
    rng, done = random.Random(seed), 0
    # Half the kills fall on the steps that start jobs and send messages, which are few among the ratings.
    fatal = rng.choice([1, 4, 7, 23]) if seed % 2 else rng.randint(1, ACTIONS)

    async with BotProcess(idle, OUTING_FOLLOWUP_AFTER="0.2") as bot:

        async def after_each():
            nonlocal done
            done += 1
            if done == fatal:
                await asyncio.sleep(rng.uniform(0, rng.choice([0.01, 0.1, 0.5])))
                assert await bot.stop() == -9
                await bot.start()

        group = await play_outing(idle, after_each)
    assert done == ACTIONS and "Traceback" not in bot.log
    assert sorted(n for (n,) in idle.sql("SELECT stars FROM ratings")) == sorted(n for stars in TASTES for n in stars)
    assert idle.sql("SELECT max(revision) FROM ratings") == [(15,)]
    assert idle.sql("SELECT count(*) FROM plans UNION ALL SELECT count(*) FROM packages") == [(1,), (1,)]
    assert idle.sql("SELECT score FROM feedback") == [(0.75,)] * 3 and len(group.stops) == 3
    assert idle.sql("PRAGMA integrity_check") == [("ok",)]


async def test_the_images_steps_in_a_clean_environment(idle, tmp_path):
    """Copies and installs what the Dockerfile does, and runs its commands away from the checkout."""
    dockerfile, source, venv = (ROOT / "Dockerfile").read_text(), tmp_path / "src", tmp_path / "venv"
    source.mkdir()
    for line in re.findall(r"^COPY (.+)", dockerfile, re.M):
        for name in line.split()[:-1]:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    install = shlex.split(re.search(r"^RUN pip (.+)", dockerfile, re.M)[1])
    subprocess.run([venv / "bin/pip", *install], cwd=source, check=True, capture_output=True)
    shutil.rmtree(source)
    await play_installed(idle, venv, tmp_path)


def install_lowest(project, venv):
    uv = [sys.executable, "-m", "uv", "--quiet", "--system-certs"]
    subprocess.run([*uv, "venv", "--python", sys.executable, venv], check=True)
    options = ["--python", venv, "--resolution", "lowest-direct"]
    subprocess.run([*uv, "pip", "install", *options, project], check=True)


async def test_an_outing_on_the_lowest_versions(idle, tmp_path):
    install_lowest(ROOT, tmp_path / "venv")
    await play_installed(idle, tmp_path / "venv", tmp_path)


def test_the_library_alone_on_the_lowest_versions(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    install_lowest(ROOT / "fairpkg", tmp_path / "venv")
    study(tmp_path / "venv/bin/python", tmp_path)


async def play_installed(idle, venv, tmp_path):
    idle.db.unlink()
    idle.program = [venv / "bin/fair-outing"]

    variables = {"PYTHONPATH": "", "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "OUTING_FOLLOWUP_AFTER": "0"}
    async with BotProcess(idle, **variables):
        group = await play_outing(idle)
        assert (await idle.cli("health", **variables)).stdout == "ok\n"
    assert len(group.stops) == 3 and any(message.photo for message in group.chat.messages)
    assert (await idle.cli("report", "--out", "report.html", **variables)).returncode == 0
