"""The wheels work away from the checkout."""

import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
# What only the bot or the `maps` extra installs.
HEAVY = ["aiohttp", "babel", "bot", "cachetools", "osmium", "PIL", "pyarrow", "rapidfuzz", "shapely", "telegram"]
A_STUDY = """
import fairpkg
from fairpkg.bundled import bundled_file

catalog = fairpkg.read_venues(bundled_file("helsinki.csv"))
request = fairpkg.Request(categories={"restaurant": 1, "bar": 2}, max_distance=800)
print(len(fairpkg.Planner(catalog).plan({"ann": {}, "bo": {}}, request).venues))
open("places.parquet", "wb").write(b"PAR1")
for read in (lambda: fairpkg.read_venues("places.parquet"), lambda: fairpkg.read_streets):
    try:
        read()
    except (ImportError, fairpkg.InvalidInput) as error:
        print(error)
"""


def unpacked_wheel(project, folder):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=project, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
        return set(wheel.namelist())


def test_the_wheel_holds_the_city_and_the_pages(tmp_path):
    names = unpacked_wheel(ROOT, tmp_path)
    show = "from fairpkg.bundled import bundled_file; print(bundled_file('helsinki.csv'))"
    found = subprocess.run([sys.executable, "-c", show], cwd=tmp_path / "site", capture_output=True, text=True)
    assert Path(found.stdout.strip()) == tmp_path / "site/fairpkg/data/helsinki.csv"
    pages = ("bot/playground/static/index.html", "bot/report/page.css", "fairpkg/py.typed", "fairpkg/data/README.md")
    languages = (*ROOT.glob("bot/render/locales/*.po"), *ROOT.glob("bot/parsing/languages/*.toml"))
    assert names >= {*pages, *(file.relative_to(ROOT).as_posix() for file in languages)}


def test_the_librarys_wheel_is_the_same_library_without_the_bot(tmp_path):
    whole, alone = unpacked_wheel(ROOT, tmp_path / "whole"), unpacked_wheel(ROOT / "fairpkg", tmp_path / "alone")
    library = {name for name in whole if name.startswith("fairpkg/")}
    assert {name for name in alone if ".dist-info/" not in name} == library | {"fairpkg/LICENSE"}


def test_the_library_has_the_same_bounds_as_the_whole():
    whole, alone = (tomllib.loads((f / "pyproject.toml").read_text())["project"] for f in (ROOT, ROOT / "fairpkg"))
    assert {*alone["dependencies"], *alone["optional-dependencies"]["maps"]} < set(whole["dependencies"])
    assert alone["version"] == whole["version"] and all(">=" in n or ";" in n for n in whole["dependencies"])


def study(python, folder, preamble=""):
    done = subprocess.run([python, "-c", preamble + A_STUDY], cwd=folder, capture_output=True, text=True)
    stops, *refusals = done.stdout.splitlines() or [done.stderr]
    assert stops == "3" and len(refusals) == 2 and all("fairpkg[maps]" in line for line in refusals), done.stderr


def test_the_library_plans_without_the_bots_packages_and_says_how_to_get_the_map_readers(tmp_path):
    block = f"import sys; sys.path.insert(0, {str(ROOT)!r}); sys.modules.update(dict.fromkeys({HEAVY}))"
    study(sys.executable, tmp_path, block)
