"""Which column holds what, from its name in one of the common languages."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from fairpkg.errors import InvalidInput
from fairpkg.needs import NEED_RULES
from fairpkg.readers.fields import values
from fairpkg.text import fold

# For each field, the names that it goes by, likeliest first. Case, accents, spaces and signs do not count.
VENUE_FIELDS = {
    "id": """id business_id venue_id place_id fsq_place_id fsq_id
        restaurant_id item_id poi_id full_id osm_id osmid identifier
        identifiant identificador kennung tunnus ид идентификатор uuid""",
    "name": """name nom nombre nome naam navn namn nimi nazwa nazev naziv nev nume denumire ad adi isim nama ten
        название наименование назва имя име όνομα ονομασία 名称 名稱 名前 店名 이름 상호명 שם الاسم اسم ชื่อ नाम
        title titel titre titulo titolo bezeichnung denominazione denominacion enseigne etablissement
        establecimiento venue place business restaurant restaurante bar pub cafe lokal label name_en trading_name
        dba dba_name display_name facility_name shop_name store_name nom_commercial nombre_comercial nome_fantasia
        names names_primary primary_name""",
    "latitude": """latitude lat latitud latitudine breitengrad breite breedtegraad breddegrad breddgrad
        leveysaste leveys szerokosc szerokość szerokość_geograficzna zemepisna_sirka szelesseg enlem lintang
        широта γεωγραφικό_πλάτος πλάτος 纬度 緯度 위도 קו_רוחב خط_العرض ละติจูด अक्षांश lattitude y point_y""",
    "longitude": """longitude lon lng long longitud longitudine langengrad laengengrad lange laenge lengtegraad
        lengdegrad længdegrad langdgrad pituusaste pituus dlugosc długość długość_geograficzna zemepisna_delka
        hosszusag boylam bujur долгота довгота γεωγραφικό_μήκος 经度 經度 経度 경도 קו_אורך خط_الطول ลองจิจูด
        μήκος देशांतर longtitude x point_x""",
    "position": """geometry wkt lat_lon lat_lng lat_long latitude_longitude lon_lat lng_lat long_lat
        longitude_latitude coordinates coords coordonnees coordenadas coordinate koordinaten koordinaatit
        координаты geo_point_2d geo_point geolocation gps position point geom the_geom location google_maps_url
        maps_url google_maps_link maps_link map_link map_url""",
    "categories": """categories category category_labels fsq_category_labels category_name main_category
        primary_category primary_type categoria categorias categorie kategorie kategorien kategoria kategori
        kategoriat категория категории категорія κατηγορία 类别 類別 分类 カテゴリ カテゴリー ジャンル 분류
        카테고리 קטגוריה الفئة amenity fclass kind genre types type tipo tipologia typ tyyppi luokka soort art
        rodzaj tur тип rubro tags tourism leisure""",
    "cuisines": """cuisines cuisine cocina cucina cozinha kuche kueche keuken keittio kuchnia mutfak кухня 菜系
        料理""",
    "opening_hours": """opening_hours hours regular_opening_hours business_hours hours_of_operation weekday_text
        opening_times open_hours working_hours horario horarios horaires
        orari orario offnungszeiten oeffnungszeiten openingstijden aukioloajat oppettider godziny_otwarcia
        часы_работы 营业时间 営業時間""",
    "address": """address full_address formatted_address display_address street_address direccion_completa
        adresse direccion indirizzo endereco morada adres adresa adress anschrift osoite адрес адреса διεύθυνση
        地址 住所 주소 כתובת العنوان address1 street""",
    "stars": """stars average_stars avg_stars average_rating avg_rating aggregate_rating rating sterne bewertung
        etoiles estrellas valoracion calificacion puntuacion stelle valutazione avaliacao ocena arvosana рейтинг
        оценка 评分 評価""",
    "star_count": """star_count review_count reviews_count rating_count ratings_count user_ratings_total
        num_reviews number_of_reviews num_ratings reviews votes bewertungen avis resenas recensioni отзывы""",
    "website": """website websites web_site website_url website_uri homepage home_page web www site_web site_internet
        sitio_web pagina_web sito_web webseite internetseite kotisivu verkkosivu hemsida strona_www сайт site url
        link""",
    "phone": """international_phone_number phone phone_number phones telephone telephone_number tel
        formatted_phone_number national_phone_number display_phone contact_phone contact_number telefon telefonnummer
        telefono telefonos telefone telefoon telefoonnummer numero_de_telephone puhelin puhelinnumero телефон τηλέφωνο
        电话 電話 電話番号 전화번호 טלפון هاتف mobile""",
    "booking_link": """booking_link booking_url booking reservation_link reservation_url reservations_url reservation
        reservations reserve_url reserve_table_link book reservierung reserva reservas prenotazione бронирование""",
    "brand": "brand brand_name chain chain_name marke kette marque marca cadena ketju бренд сеть",
    "price": """price_level price_range restaurants_price_range2 price_range2 price_tier price_category price prices
        preisklasse preisniveau preis rango_de_precios precio gamme_de_prix prix faixa_de_preco preco fascia_di_prezzo
        cost prezzo hintataso ценовая_категория цены цена""",
    "wiki": "wikidata wikidata_id wikipedia wikipedia_url wiki",
    "square_metres": "square_metres square_meters area_m2 area_sqm",
    "open": "is_open open",
    "closed": "is_closed permanently_closed closed disused",
    "closed_on": """date_closed closed_date closed_on closed_at closed_since closing_date close_date closure_date
        date_of_closure year_closed closed_year end_date location_end_date business_end_date date_fermeture
        date_de_fermeture fecha_cierre fecha_de_cierre fecha_baja fecha_de_baja data_chiusura data_encerramento
        geschlossen_am geschlossen_seit schliessungsdatum дата_закрытия""",
    "status": "business_status operating_status status statut estado stato статус",
    **{name: re.sub("[-:]", "_", f"{name} {need.osm_key} {need.headers}") for name, need in NEED_RULES.items()},
}
RATING_FIELDS = {
    "user": """user_id user member member_id rater rater_id reviewer_id reviewer customer_id customer author
        person uid username usuario utilisateur benutzer nutzer utente gebruiker kayttaja użytkownik kullanıcı
        пользователь 用户 ユーザー""",
    "venue": """venue_id venue business_id place_id item_id restaurant_id poi_id location_id osm_id business
        place item restaurant restaurante lugar local lieu etablissement ort lokal locale luogo paikka miejsce
        место заведение 地点 店舗 venue_name place_name restaurant_name name id""",
    "rating": """rating stars score overall_rating overall rate note bewertung sterne valoracion calificacion
        puntuacion nota avaliacao voto valutazione beoordeling arvosana betyg ocena puan оценка рейтинг 评分
        評価 value""",
    "date": "date timestamp time datetime created_at rated_at fecha datum data дата",
}

# Words that may stand beside a field's name, as in "Restaurant name" and "geometry.location.lat".
_FILLER_WORDS = """84 attributes bar business cafe center centre coord coordinate coordinates coords da dd de
    decimal deg degrees del des dietary do du establecimiento etablissement fields friendly geo geocodes
    geometry gps l local location lokals main needs of options place poi position properties pub restaurant restaurante
    restrictions the venue wgs wgs84"""
_FILLER = frozenset(_FILLER_WORDS.split())
# Columns that surely hold no position. Google Takeout names its own in the account's language.
_NOTE_WORDS = """note notes notiz nota notitie anteckning muistiinpano заметка примечание comment comments kommentar
    comentario commentaire commento opmerking kommentti комментарии description etiquetas etichette labels tags теги
    city town country postcode zip phone"""
_NOTES = frozenset({"", *_NOTE_WORDS.split()})
_ADD_POSITIONS = "Add latitude and longitude columns, or save the places in a map app and export KML or GPX."


def key(header: str) -> str:
    """A header's letters and digits, folded."""
    return "".join(filter(str.isalnum, fold(header)))


@lru_cache(maxsize=4096)
def _keys(header: str) -> tuple[str, str]:
    """The key of the whole header, and the key without its filler words, what is in brackets and a final 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*?\)|\[.*?\]|(?<!\d)1$", " ", header[:200])
    return key(header), "".join(word for word in re.findall(r"[^\W_]+", fold(spaced)) if word not in _FILLER)


class Headers:
    """Finds the fields among a record's headers. `chosen` maps a field to the header that the caller named for it."""

    def __init__(self, fields: Mapping[str, str], required: Sequence[str], chosen: Mapping[str, str] | None) -> None:
        self._chosen = dict(chosen or {})
        self._required = (*self._chosen, *required)
        if unknown := self._chosen.keys() - fields.keys():
            raise InvalidInput(f"There is no field {min(unknown)!r} to name a column for. Use {', '.join(fields)}.")
        self._ranks = {
            key(name): (field, rank)
            for field, names in fields.items()
            if field not in self._chosen
            for rank, name in reversed(list(enumerate(names.split())))
        } | {key(header): (field, 0) for field, header in self._chosen.items()}
        self._find = lru_cache(maxsize=1024)(self._match)

    def find(self, headers: Iterable[str]) -> dict[str, str]:
        """The header of each field that is there."""
        return self._find(tuple(headers))[0]

    def pick(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """A record's values, by field."""
        found, spare = self._find(tuple(fields))
        cells = {field: fields[header] for field, header in found.items()}
        if spare and not _has_words(cells["categories"]):  # It may be a mere number, beside a column that names it.
            cells["categories"] = next(filter(_has_words, (fields[header] for header in spare)), cells["categories"])
        return cells

    def lacking(self, found: Collection[str]) -> list[str]:
        """The required fields that are not among those found."""
        covered = {*found, "latitude", "longitude"} if "position" in found else found
        return [field for field in self._required if field not in covered]

    def require(self, headers: Collection[str], *, trust_links: bool = False) -> None:
        """With `trust_links`, a column of links stands in for the positions that they may hold."""
        found = self.find(headers)
        if not (lacking := self.lacking([*found, "position"] if trust_links and "website" in found else found)):
            return
        field, shown = lacking[0], ", ".join(repr(header[:30]) for header in list(filter(None, headers))[:12]) or "none"
        if field in self._chosen:
            raise InvalidInput(f"No column is called {self._chosen[field]!r}. Its columns are {shown}.")
        others = {key(header) for header in headers if header not in found.values()} - _NOTES
        if lacking == ["latitude", "longitude"] and not others:
            cause = ", only names and links, as a saved list from Google Takeout does" if "website" in found else ""
            cause = ", and addresses are not looked up" if "address" in found else cause
            raise InvalidInput(f"It has no positions{cause}. {_ADD_POSITIONS}")
        raise InvalidInput(
            f"It has no {field} column. Its columns are {shown}. Call one {field!r} in a header row,"
            f" or pass --column {field}=HEADER."
        )

    def _match(self, headers: tuple[str, ...]) -> tuple[dict[str, str], list[str]]:
        """The best header of each field, and the next best for the categories."""
        matches = []
        for place, header in enumerate(headers):
            whole, core = _keys(header)
            if match := self._ranks.get(whole) or self._ranks.get(core):
                is_numbered = whole not in self._ranks and header.endswith("1")
                # "Category 1" is the first of several, but "stars_1" counts the reviews that gave one star.
                if not (is_numbered and match[0] in ("stars", "star_count")):
                    matches.append((match[1], whole not in self._ranks, place, match[0], header))
        matches.sort()
        spare = [header for *_, field, header in matches if field == "categories"][1:]
        return {field: header for *_, field, header in reversed(matches)}, spare


def _has_words(value: Any) -> bool:
    return any(map(str.isalpha, "".join(values.names(value))))
