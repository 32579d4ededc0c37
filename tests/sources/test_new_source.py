"""A new source is one module and one row. This adds a made-up one to a copy of the bot."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
ROW = '    Source("Guide", Data("Guide", "The Guide", "https://guide.example", "© The Guide, CC BY.")),\n'
MODULE = """
import json

from bot.sources.client import MapService
from fairpkg import Venue
from fairpkg.readers.options import Places

SERVICE = MapService("Guide", "OUTING_GUIDE_URL", seconds=10, most_bytes=10**6)


def fetch_places(url, area, budget):
    rows = SERVICE.call(url, lambda reply: json.loads(reply.body), budget=budget)
    return Places([Venue(row["id"], row["name"], *row["at"], ("bar",)) for row in rows if area.holds(row["at"])])
"""
CREDIT = """
from bot.render.text import credit
from bot.store import Store
print(credit(Store("fair-outing.db").venues.credits(["g1"])))
"""


def test_it_is_fetched_stored_credited_and_tried_by_the_doctor(files, tmp_path):
    shutil.copytree(ROOT / "bot", tmp_path / "bot")
    table = tmp_path / "bot/sources/__init__.py"
    first_geocoder = '    Source("Nominatim"),\n'
    table.write_text(table.read_text("utf-8").replace(first_geocoder, ROW + first_geocoder), "utf-8")
    table.with_name("guide.py").write_text(MODULE)
    files.files["/places"] = json.dumps([{"id": "g1", "name": "Owl", "at": [60.17, 24.938]}]).encode()
    variables = {"OUTING_GUIDE_URL": f"{files.url}/places", "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}

    def run(*arguments):
        options = {"cwd": tmp_path, "env": os.environ | variables, "encoding": "utf-8"}
        return subprocess.check_output([sys.executable, *arguments], **options)

    imported = run("-m", "bot", "import", "--area", "60.17, 24.94")
    assert "1 added" in imported and "© The Guide, CC BY." in imported
    assert run("-c", CREDIT).strip() == '<a href="https://guide.example">The Guide</a>'
    assert "Guide:     ok, 1 venues" in run("-m", "bot", "doctor")
