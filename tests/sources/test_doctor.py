"""`fair-outing doctor`, against loopback servers with made-up places."""

import pyarrow as pa
import pytest
import shapely
from typer.testing import CliRunner

from bot.cli import app
from bot.sources import overture
from tests.library.streets.towns import segment
from tests.sources.open_data import (
    PLACES,
    feature,
    parquet,
    place,
    poi,
    publish_layercake,
    publish_overture,
    publish_photon,
)

CENTRE, TOKEN = (60.17, 24.938), "12345:made-up"


@pytest.fixture
def doctor(tmp_path, monkeypatch):
    """Gives the exit code, and each service's verdict."""
    monkeypatch.chdir(tmp_path)

    def doctor(**variables):
        result = CliRunner().invoke(app, ["doctor"], env=variables, catch_exceptions=False)
        assert TOKEN not in result.output
        lines = (line.partition(":") for line in result.output.splitlines())
        return result.exit_code, {name: verdict.strip() for name, _, verdict in lines}

    return doctor


@pytest.fixture
def everything(files):
    files.files[f"/bot{TOKEN}/getMe"] = b'{"ok": true, "result": {"username": "made_up_bot"}}'
    return {
        "TELEGRAM_BOT_TOKEN": TOKEN,
        "TELEGRAM_API_URL": files.url,
        "OUTING_LAYERCAKE_URL": publish_layercake(files, [poi(1, "Anchor", CENTRE), poi(2, "Birch", CENTRE)]),
        "OUTING_OVERTURE_URL": publish_overture(files, [place(1, "Far", (1, 1))]),
        "OUTING_PHOTON_URL": publish_photon(files, feature("Helsinki", CENTRE, "city")),
    }


def test_offline_and_without_a_token_all_is_off(doctor):
    code, verdicts = doctor()
    assert code == 0 and [verdict[:3] for verdict in verdicts.values()] == ["off"] * 7


def test_each_service_gets_a_line(doctor, everything):
    code, verdicts = doctor(**everything)
    assert code == 0
    assert verdicts["Telegram"].startswith("ok, @made_up_bot") and verdicts["Photon"].startswith("ok, found")
    assert verdicts["Layercake"].startswith("ok, 2 venues") and verdicts["Overture"].startswith("ok, but 0 venues")


def test_overtures_streets_are_tried_too(doctor, everything, files):
    assert "no streets. Overture's index lists no segment files" in doctor(**everything)[1]["Overture"]
    line = shapely.LineString([(24.9383, 60.1698), (24.9385, 60.17)])
    box = dict(zip(("xmin", "ymin", "xmax", "ymax"), line.bounds, strict=True))
    street = pa.Table.from_pylist([segment((0, 0), (1, 1), geometry=line.wkb, bbox=box, names={"primary": "Main"})])
    kinds = {"place": [parquet(PLACES, [[place(1, "Anchor", CENTRE)]])], "segment": [parquet(street.schema, [street])]}
    overture._indexes.clear()
    publish_overture(files, files=kinds)
    assert "streets too" in doctor(**everything)[1]["Overture"]


def test_a_failure_names_its_variable_and_the_rest_are_still_tried(doctor, everything, files):
    files.fault = lambda request: 401 if "getMe" in request.path else 404 if "layercake" in request.path else None
    code, verdicts = doctor(**everything, OUTING_TILES_URL=files.url)
    assert code == 1 and verdicts["Photon"].startswith("ok")
    for name, variable in {"Telegram": "BOT_TOKEN", "Layercake": "LAYERCAKE_URL", "Tiles": "TILES_URL"}.items():
        assert verdicts[name].startswith("FAILED") and variable in verdicts[name]
