"""A file as a stream that can be read again: unpacked, within limits, and recognised by content."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from fairpkg.errors import INSTALL_MAP_READERS, InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.formats import decoding
from fairpkg.readers.options import Options, Position, Report

Format = Literal["table", "workbook", "json", "kml", "gpx", "osm", "pbf", "parquet"]

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_ZIP = b"PK\x03\x04"
_PARQUET = b"PAR1"
_NO_DATA = re.compile(r"(^|/)(\.|__MACOSX|(readme|licen[cs]e|copyright)[^/]*$)|/$", re.IGNORECASE)
_FORMATS = "Use CSV, xlsx, Parquet, GeoJSON, Overpass JSON, OSM XML or PBF, KML, KMZ, GPX or Yelp's JSON."
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, NotImplementedError, UnicodeError)

_TO_GEOJSON = "Convert it to GeoJSON in WGS 84 (EPSG:4326), with QGIS or ogr2ogr."
_TO_TABLE = "Save the list as .xlsx or CSV."
_SHAPEFILE = f"It is a shapefile. {_TO_GEOJSON}"
_OLD_EXCEL = "It is an old or password-protected Excel workbook. Save it as .xlsx or CSV."
_GEOPACKAGE = f"It is a GeoPackage. {_TO_GEOJSON}"

_BY_START = {
    rb"\xd0\xcf\x11\xe0": _OLD_EXCEL,
    rb"%PDF": "It is a PDF. Export the list as CSV.",
    rb"SQLite format.{55}GP": _GEOPACKAGE,
    rb"SQLite format": "It is a database. Export the list as CSV or GeoJSON.",
    rb"\x00\x00\x27\x0a|(?=.{257}ustar)[^\x00]*\.(shp|shx|dbf|prj|cpg)\x00": _SHAPEFILE,
    rb"\x03.[\x01-\x0c][\x01-\x1f]...\x00": f"It is a dBase table, as a shapefile has. {_TO_GEOJSON}",
    rb"fgb\x03": f"It is FlatGeobuf. {_TO_GEOJSON}",
    rb'\s*\{\s*"type"\s*:\s*"Topology"': f"It is TopoJSON. {_TO_GEOJSON}",
    rb"\xff\xe0\x04o5m": "It is an o5m file. Convert it to .osm.pbf, with osmium or osmconvert.",
    rb"ARROW1": "It is an Arrow or Feather file. Save it as Parquet or CSV.",
    rb"\{\\rtf": f"It is a text document. {_TO_TABLE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"It is a picture. {_TO_TABLE}",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "It is a 7z, RAR, Zstandard or tar archive. Unpack it first.",
    rb"PAR1|.{4}\n\tOSMHeader": "It is a packed Parquet or PBF file. Unpack it first.",
    rb"PK\x03\x04": "It is an archive inside an archive. Unpack it first.",
    rb"\x1f\x8b|BZh[1-9]|\xfd7zXZ": "It is packed twice. Unpack it first.",
}
_BY_MEMBER = {
    r".*\.shp": _SHAPEFILE,
    r".*\.gpkg": _GEOPACKAGE,
    r".*\.gdbtable": f"It is an Esri geodatabase. {_TO_GEOJSON}",
    r".*\.(mif|map)": f"It is a MapInfo file. {_TO_GEOJSON}",
    r".*\.xls": _OLD_EXCEL,
    r"xl/workbook\.bin": "It is a binary Excel workbook. Save it as .xlsx or CSV.",
    r"content\.xml": "It is an OpenDocument file. Save it as .xlsx or CSV.",
    r".*\.iwa": f"It is a Numbers or Pages document. {_TO_TABLE}",
    r"(word|ppt)/.*": f"It is a Word or PowerPoint document. {_TO_TABLE}",
}


class Record(NamedTuple):
    """A row, a feature or a placemark. `where` finds it in its file; `position` comes from its geometry, if any."""

    where: str
    fields: Mapping[str, Any]
    position: Position | None = None


def flattened(item: dict[str, Any]) -> dict[str, Any]:
    """The object, with what is nested in it repeated under names such as "location.lat"."""
    flat = dict(item)
    for key, value in item.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": part for inner, part in flattened(value).items()}
    return flat


@contextmanager
def opened(path: str | PathLike[str], options: Options, report: Report) -> Iterator["Source"]:
    """The file as a `Source`. Whatever goes wrong while reading becomes an `InvalidInput` that names it."""
    try:
        yield Source(Path(path), options, report)
    except InvalidInput as error:
        raise type(error)(f"{path}: {error}") from None
    except FileNotFoundError:
        raise InvalidInput(f"{path}: There is no such file. Check the path.") from None
    except ModuleNotFoundError as error:
        raise InvalidInput(f"{path}: Reading it takes {error.name}. {INSTALL_MAP_READERS}") from None
    except PermissionError:
        raise InvalidInput(f"{path}: You have no permission to read it.") from None
    except _DAMAGE as error:
        raise InvalidInput(f"{path}: It is damaged or cut short ({error}). Save or download it again.") from None


class Source:
    def __init__(self, path: Path, options: Options, report: Report) -> None:
        self.path, self.options, self.report = path, options, report
        self.size = path.stat().st_size
        if not path.is_file():
            raise InvalidInput("It is a folder or a device. Name a file.")
        if self.size > limits.FILE_BYTES:
            raise InvalidInput(f"It is over the limit of {limits.FILE_BYTES // limits.MB:,} MB. Use a smaller extract.")
        with path.open("rb") as file:
            self._magic = file.read(16)

    @cached_property
    def format(self) -> Format:
        if self._magic[4:15] == b"\n\tOSMHeader":
            return "pbf"
        if self._magic.startswith(_PARQUET):
            return "parquet"
        if self._magic.startswith(_ZIP) and self._is_workbook():
            return "workbook"
        with self.binary() as stream:
            if advice := advice_by_start(stream.read(512)):
                raise InvalidInput(advice)
            # Unpacking is far quicker than parsing, so a file that unpacks to too much is found out first.
            while self._magic.startswith(tuple(_DECOMPRESSORS)) and stream.read(limits.MB):
                pass
        with self.text() as text:
            return _text_format(text.read(65_536).lstrip("\ufeff\x1e \t\r\n"))

    @contextmanager
    def text(self, show_progress: bool = True) -> Iterator[IO[str]]:
        """The decoded content from its start, with line endings as written."""
        encoding, errors = self._encoding
        with self.binary(show_progress) as stream:
            try:
                yield io.TextIOWrapper(stream, encoding, errors, newline="")
            except UnicodeError:
                raise InvalidInput(f"It is not valid {encoding}. Name its encoding with --encoding.") from None

    @cached_property
    def _encoding(self) -> tuple[str, str]:
        with self.binary() as stream:
            return decoding.detect(stream, self.options.encoding, self.report)

    @contextmanager
    def binary(self, show_progress: bool = False) -> Iterator[IO[bytes]]:
        """The unpacked content from its start."""
        with ExitStack() as stack:
            file = stack.enter_context(self.path.open("rb"))
            stream: IO[bytes] = file
            if self._magic.startswith(_ZIP):
                archive = stack.enter_context(zipfile.ZipFile(file))
                stream = stack.enter_context(archive.open(_only_member(archive)))
            for magic, decompress in _DECOMPRESSORS.items():
                if self._magic.startswith(magic):
                    stream = stack.enter_context(decompress(file))

            def watch(unpacked: int) -> None:
                check_unpacked(unpacked, file.tell(), limits.FILE_BYTES)
                if show_progress and self.options.progress:
                    self.options.progress(file.tell(), self.size)

            yield io.BufferedReader(_Watched(stream, watch), 65_536)

    def _is_workbook(self) -> bool:
        with zipfile.ZipFile(self.path) as archive:
            members = archive.infolist()
        names = {member.filename for member in members}
        if any(member.flag_bits & 1 for member in members):
            raise InvalidInput("It is protected by a password. Unpack it first.")
        is_workbook = "xl/workbook.xml" in names
        is_map = any(name.lower().endswith(".kml") for name in names)
        if not (is_workbook or is_map) and (advice := advice_by_members(names)):
            raise InvalidInput(advice)
        is_workbook |= "[Content_Types].xml" in names
        most = limits.WORKBOOK_BYTES if is_workbook else limits.FILE_BYTES
        check_unpacked(sum(member.file_size for member in members), self.size, most)
        return is_workbook


class _Watched(io.RawIOBase):
    """Tells `watch` how many bytes have come out so far."""

    def __init__(self, stream: IO[bytes], watch: Callable[[int], None]) -> None:
        self._stream, self._watch, self._count = stream, watch, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self._count += len(data)
        self._watch(self._count)
        return len(data)


def check_unpacked(unpacked: int, packed: int, most: int) -> None:
    if unpacked > most:
        raise InvalidInput(f"It unpacks to over the limit of {most // limits.MB:,} MB. Use a smaller extract.")
    if unpacked > max(limits.PACKING_RATIO_FROM_BYTES, packed * limits.PACKING_RATIO):
        raise InvalidInput(
            f"It unpacks to over the limit of {limits.PACKING_RATIO} times its size. If you trust it, unpack it first."
        )


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """A KMZ's main document, or the one file of any other archive."""
    files = [member for member in archive.infolist() if not _NO_DATA.search(member.filename)]
    if maps := [member for member in files if member.filename.lower().endswith(".kml")]:
        return min(maps, key=lambda member: member.filename != "doc.kml")
    if len(files) != 1:
        raise InvalidInput(f"It is an archive of {len(files)} files. Unpack it, and name the one to read.")
    return files[0]


def _text_format(head: str) -> Format:
    if not head:
        raise InvalidInput("It is empty.")
    # JSON under a comment or a Markdown fence is still JSON.
    if re.match(r'((//|/\*|```|#).*\n\s*)?(\{\s*["}]|\[\s*[\[\]{])', head):
        return "json"
    if re.match(r"<[?!]|<[\w:]+[\s>]", head):
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"<!--.*?(-->|$)", "", head, flags=re.DOTALL))
        name = root[1].lower() if root else ""
        if name == "osm":
            return "osm"
        if name == "gpx":
            return "gpx"
        if name in ("kml", "document", "folder", "placemark"):
            return "kml"
        if name == "html":
            raise InvalidInput("It is a web page, not data. Download the raw file.")
        raise InvalidInput(f"It is XML, but neither KML, GPX nor OpenStreetMap. {_FORMATS}")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > len(head) / 50 + 2:
        raise InvalidInput(f"Its format is unknown. {_FORMATS}")
    return "table"


def advice_by_start(head: bytes) -> str | None:
    """What to tell the owner of a file that starts so, if its format is not read."""
    return next((advice for start, advice in _BY_START.items() if re.match(start, head, re.DOTALL)), None)


def advice_by_members(names: Iterable[str]) -> str | None:
    """The same for a zip archive, by the names of its files."""
    lowered = [name.lower() for name in names]
    return next((advice for name, advice in _BY_MEMBER.items() if any(re.fullmatch(name, n) for n in lowered)), None)
