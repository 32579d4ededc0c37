import pytest

from fairpkg.readers import Report, read_ratings, read_venues


@pytest.fixture
def report():
    return Report()


@pytest.fixture
def saved(tmp_path):
    """Saves content under an ending that says nothing true about it."""

    def save(content):
        path = tmp_path / "list.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved, report):
    return lambda content, **options: read_venues(saved(content), report=report, **options)


@pytest.fixture
def rated(saved, report):
    return lambda content, **options: read_ratings(saved(content), report=report, **options).to_numpy().tolist()
