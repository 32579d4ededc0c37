"""The fairest package as an integer program, for OR-Tools CP-SAT."""

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model
from scipy.spatial import KDTree

from fairpkg import Catalog, Request, geo

Sum = cp_model.LinearExpr.sum


def build(satisfied: NDArray[np.bool_], catalog: Catalog, request: Request) -> cp_model.CpModel:
    """One constraint a venue keeps the distance: if it is chosen, all K are among its neighbours."""
    wanted = (request.categories or {}).items()
    kinds = [(catalog.in_category(name), count) for name, count in wanted] or [(np.ones(len(catalog), bool), request.k)]
    chord = 2 * np.sin(request.max_distance / geo.EARTH_RADIUS / 2)
    near = KDTree(catalog.points).query_ball_point(catalog.points, chord)
    # A venue that lacks some category nearby is in no package. Leaving it out spares the solver much work.
    usable = np.flatnonzero(np.any([mask for mask, _ in kinds], axis=0))
    usable = [venue for venue in usable if all(mask[near[venue]].sum() >= count for mask, count in kinds)]

    model = cp_model.CpModel()
    chosen = {venue: model.new_bool_var("") for venue in usable}
    fills = [{venue: model.new_bool_var("") for venue in usable if mask[venue]} for mask, _ in kinds]
    for filled, (_, count) in zip(fills, kinds, strict=True):
        model.add(Sum(list(filled.values())) == count)
    for venue, choice in chosen.items():
        model.add(Sum([filled[venue] for filled in fills if venue in filled]) == choice)
        model.add(Sum([chosen[other] for other in near[venue] if other in chosen]) >= request.k).only_enforce_if(choice)
    served = [model.new_bool_var("") for _ in satisfied]
    for member, liked in zip(served, satisfied, strict=True):
        model.add(Sum([choice for venue, choice in chosen.items() if liked[venue]]) >= request.m * member)
    model.maximize(Sum(served))
    return model


def most_served(model: cp_model.CpModel, seconds: float) -> int | None:
    """The proven optimum, which is 0 if no package exists, or None if the time ran out."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    return {cp_model.OPTIMAL: round(solver.objective_value), cp_model.INFEASIBLE: 0}.get(status)
