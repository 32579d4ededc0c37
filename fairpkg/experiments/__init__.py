"""The paper's Figures 2 to 6, rerun on any city's ratings. Plots need matplotlib, so they are in `plots` alone."""

from fairpkg.experiments.city import City, prepare_city
from fairpkg.experiments.figures import run_figures, summarise, write_tables

__all__ = ["City", "prepare_city", "run_figures", "summarise", "write_tables"]
