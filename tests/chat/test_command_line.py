"""The command line's refusals and settings."""

import socket

import pytest

from bot.errors import SetupError
from bot.settings import load_settings


@pytest.mark.parametrize(
    ("token", "advice"),
    [("", "fair-outing demo"), ("123456:wrong-token", "rejected the token"), ("my token", "doesn't look like")],
)
async def test_a_bad_token_gets_one_clear_line(idle, token, advice):
    done = await idle.cli("run", TELEGRAM_BOT_TOKEN=token)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and advice in line and "wrong-token" not in line


async def test_an_unreachable_server_gets_one_clear_line(idle):
    await idle.telegram.stop()
    (line,) = (await idle.cli("run")).stderr.splitlines()
    assert "Can't reach Telegram" in line and idle.telegram.token not in line


async def test_the_playground_names_a_busy_port(idle):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = await idle.cli("demo", "--port", taken.getsockname()[1])
    assert done.returncode == 1 and "--port" in done.stderr.splitlines()[-1]


async def test_with_no_database_the_logs_are_empty_and_none_is_made(idle):
    missing = idle.db.with_name("missing.db")
    export = await idle.cli("export", "feedback", OUTING_DB=str(missing))
    assert export.stdout.startswith("plan,member,algorithm,predicted_fairness,satisfied,score")
    assert (await idle.cli("report", OUTING_DB=str(missing))).returncode == 0
    assert "no database" in (await idle.cli("backup", OUTING_DB=str(missing))).stderr
    assert not missing.exists()


def test_the_environment_wins_over_dot_env(tmp_path, monkeypatch):
    (tmp_path / ".env").write_text("\ufeffTELEGRAM_BOT_TOKEN=1:file\nOUTING_FOLLOWUP_AFTER=60\nOUTING_TILES_URL=\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OUTING_FOLLOWUP_AFTER", "5")
    settings = load_settings()
    assert (settings.token, settings.followup_after, settings.tiles_url) == ("1:file", 5, None)
    assert "1:file" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("OUTING_FOLLOWUP_AFTER", "soon"),
        ("OUTING_FOLLOWUP_AFTER", "nan"),
        ("TELEGRAM_API_URL", "localhost:8081"),
        ("OUTING_WEBHOOK_SECRET", "a b"),
        ("OUTING_WEBHOOK_LISTEN", "everywhere"),
        ("OUTING_LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, monkeypatch, name, value):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(name, value)
    with pytest.raises(SetupError, match=name):
        load_settings()
