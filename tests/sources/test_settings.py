"""Which servers the bot may use. Settings are only read here; nothing is contacted."""

import pytest

from bot.errors import SetupError
from bot.settings import Settings, load_settings
from bot.sources import SOURCES

OWN = "http://127.0.0.1:9/own"
LAYERCAKE, OVERTURE, PHOTON = (source.public_url for source in SOURCES if source.public_url)


def servers(settings):
    return tuple(map(settings.source_urls.get, ("Layercake", "Overture", "Photon")))


@pytest.fixture(autouse=True)
def no_dot_env(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_settings_made_in_code_name_no_public_server():
    assert servers(Settings()) == (None, None, None) and not Settings().fetches_venues


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"OFFLINE": ""}, (LAYERCAKE, OVERTURE, PHOTON)),
        ({"OFFLINE": "0", "OVERTURE_URL": "Off", "PHOTON_URL": OWN}, (LAYERCAKE, None, OWN)),
        ({"OFFLINE": "1"}, (None, None, None)),
        ({"OFFLINE": "true", "LAYERCAKE_URL": OWN}, (OWN, None, None)),
    ],
)
def test_public_servers_are_the_default_unless_offline(monkeypatch, variables, expected):
    for name, value in variables.items():
        monkeypatch.setenv(f"OUTING_{name}", value)
    settings = load_settings()
    assert servers(settings) == expected
    assert settings.source_urls.keys().isdisjoint(("Overpass", "Nominatim")) and settings.tiles_url is None


@pytest.mark.parametrize(("name", "value"), [("OUTING_OFFLINE", "maybe"), ("OUTING_PHOTON_URL", "photon")])
def test_a_doubtful_value_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(SetupError, match=name):
        load_settings()
