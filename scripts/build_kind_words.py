"""Rebuilds data/kind_words.tsv, people's own words for each kind of stop, from OpenStreetMap's tagging schema.

npm pack @openstreetmap/id-tagging-schema@6.19.2 --pack-destination build
python scripts/build_kind_words.py build/openstreetmap-id-tagging-schema-*.tgz
"""

import argparse
import json
import re
import tarfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from fairpkg.kinds import EVERYDAY_KINDS, KINDS
from fairpkg.text import fold

DATA = Path(__file__).parent.parent / "data"
LANGUAGES = {"en": ["en", "en-GB"], "de": ["de"], "es": ["es"], "fr": ["fr"], "pt": ["pt", "pt-BR"], "ru": ["ru"]}
# The terms are for a mapper's search box. These would be misread in a sentence about an outing.
LOOSE = """aquatic, astronomy, bounce, cakes, cookies, hockey, rolls, ropes, scenery, scenic, tapioca, vista, yogurt,
    after burner, marktplatz, night driver, out run, prallen, simulator, springen, tabak, centro de ocio, copas,
    cuerdas, estrellas, frozen, maquinas, masa, nieve, pastel, perspectiva, plaza de mercado, proyeccion, torta, turco,
    universo, vistas, bloque, brasserie-pub, jeux de boules, marche, place de marche, prises, aposta, aquatica,
    astronomico, cervejaria, console, desafios, paleta, patinador, shake, termal, обозрение, общественная душевая,
    пивбар, пивнои бар, пивнушка, пироги, пирожки, прилавок, развлечения, хорошии вид"""
# The schema lacks some kinds, and the words for doing a thing. These are model-written, in the order of LANGUAGES.
ADDED = {
    "arcade": "pinball | Spielhalle | recreativos | | | аркада",
    "bakery": "| Bäcker | | | | пекарню",
    "billiards": "pool, play pool, pool hall, snooker | | | | sinuca | бильярд",
    "bowling alley": "go bowling | bowlen, kegeln | bolos, boliche | | |",
    "climbing gym": "climbing | klettern, bouldern, Boulderhalle | | escalade | escalada | скалолазание",
    "comedy club": "comedy, stand-up, standup | Kabarett | monólogos | | comédia | стендап",
    "dessert": "something sweet | Nachtisch | postre | | | десерт",
    "hookah lounge": "hookah | | cachimba | chicha | | кальянную",
    "ice cream": "| Eis, Eis essen, Eiscafé | helado, helados | glace, glaces | gelados | мороженое",
    "ice rink": "ice skating | Eislaufen, Schlittschuhlaufen | patinar | patin à glace | patinar | коньки",
    "karting": "go-karting, go-karts | Kart fahren | karts | | kart |",
    "landmark": "sight, sights, sightseeing | Sehenswürdigkeit, Sehenswürdigkeiten | monumento, monumentos"
    " | monument, monuments | ponto turístico, pontos turísticos | достопримечательности",
    "market": "flea market | Flohmarkt, Markthalle | | au marché, marché couvert | feira |",
    "music venue": "concert, gig, jazz, live band | Konzert, Live-Musik | concierto, música en directo"
    " | concert, musique live | concerto | концерт, живую музыку, джаз",
    "sauna": "| Therme, saunieren | | hammam | | сауну, баню",
    "water park": "swimming | schwimmen, Freibad | nadar | nager | nadar | поплавать",
}


def presets_by_kind(presets: dict[str, Any]) -> dict[str, str]:
    """The kind of each preset whose tags are exactly one of that kind's. The everyday kinds have word lists."""
    rules = {frozenset(tags.items()): name for name, kind in KINDS.items() for tags in kind.osm_tags}
    found = {key: rules.get(frozenset(preset["tags"].items())) for key, preset in presets.items()}
    return {key: kind for key, kind in found.items() if kind and kind not in EVERYDAY_KINDS}


def words(kinds: dict[str, str], translations: list[dict[str, Any]], column: int) -> dict[str, list[str]]:
    """A preset's names, and those of its search terms that lead to no other kind of place."""
    named, meant = defaultdict(set), defaultdict(set)
    for key, texts in (item for translated in translations for item in translated.items()):
        names = re.split(r" / |\n", re.sub(r" \(.*?\)", "", f"{texts.get('name', '')}\n{texts.get('aliases', '')}"))
        kind = next((kinds[own] for own in kinds if f"{key}/".startswith(f"{own}/")), key)
        for word in map(fold, (*names, *texts.get("terms", "").split(","))):
            meant[word].add(kind)
            if key in kinds:
                named[kind].add((word, word in map(fold, names)))
    for kind, listed in ADDED.items():
        for word in map(fold, listed.split("|")[column].split(",")):
            named[kind].add((word, True))
            meant[word].add(kind)
    loose = set(map(fold, LOOSE.split(","))) | {""}
    return {
        kind: sorted({word for word, is_name in found if (is_name or len(meant[word]) == 1)} - loose)
        for kind, found in sorted(named.items())
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the words for kinds of stop.")
    parser.add_argument("package", type=Path, help="the npm package's .tgz")
    with tarfile.open(parser.parse_args().package) as package:

        def read(name: str) -> Any:
            return package.extractfile(f"package/{name}").read()

        kinds, lines = presets_by_kind(json.loads(read("dist/presets.json"))), []
        for column, (language, codes) in enumerate(LANGUAGES.items()):
            translations = [json.loads(read(f"dist/translations/{c}.json"))[c]["presets"]["presets"] for c in codes]
            table = words(kinds, translations, column)
            lines += ["\t".join((language, kind, *found)) for kind, found in table.items() if found]
        (DATA / "kind_words.LICENSE").write_bytes(read("LICENSE.md"))
    (DATA / "kind_words.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    print(f"Wrote {sum(line.count(chr(9)) - 1 for line in lines)} words.")


if __name__ == "__main__":
    main()
