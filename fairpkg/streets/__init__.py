"""Streets: read them, keep them, and measure walks along them."""

from fairpkg.errors import INSTALL_MAP_READERS

try:
    from fairpkg.streets.builder import NoStreets
    from fairpkg.streets.network import Streets, Way
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"Streets need {error.name}. {INSTALL_MAP_READERS}", name=error.name) from None

__all__ = ["NoStreets", "Streets", "Way"]
