from fairpkg import Planner
from tests.library.planning.towns import street


def test_among_gives_the_same_scores_for_fewer_venues():
    planner, answers = Planner(street()), {"ann": {"sushi0": 5}, "bo": {}}
    some = [venue for venue in planner.catalog.ids[::2] if venue != "sushi0"]
    scores = planner.predict(answers, among=some)
    assert list(scores.columns) == some
    assert abs(scores - planner.predict(answers)[some]).max(axis=None) < 1e-9
