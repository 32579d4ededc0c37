import os

import pytest

# Tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def no_outside_settings(monkeypatch):
    """A developer's own token or map servers must never be used."""
    for name in [name for name in os.environ if name.startswith(("TELEGRAM_", "OUTING_"))]:
        monkeypatch.delenv(name)
