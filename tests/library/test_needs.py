import pytest

from fairpkg import Venue
from fairpkg.needs import meets


@pytest.mark.parametrize(
    ("name", "cuisines", "met"),
    [
        ("Vegan BBQ Shack", "", None),
        ("Vegan BBQ Shack", "barbecue", None),
        ("Meat Free Kitchen", "", None),
        ("Meat-Free Mondays", "", None),
        ("Veggie Grill", "grill", None),
        ("Plant Based Ribs", "", None),
        ("Corner", "falafel;kebab", None),
        ("Corner", "pizza;italian;chicken", None),
        ("Corner", "thai;seafood", None),
        ("Corner", "vegan;barbecue", True),
        ("Corner", "kebab", False),
        ("Corner", "steak_house;american", False),
        ("Corner", "fish_and_chips", False),
        ("Vegas Steakhouse", "italian", False),
        ("Steakhaus am Markt", "", False),
        ("Bob's Ribs", "", False),
        ("Caribbean Meatloaf", "", None),
    ],
)
@pytest.mark.parametrize("need", ["vegan", "vegetarian"])
def test_only_a_plain_clash_bars_a_place(name, cuisines, met, need):
    assert meets(Venue("1", name, 0, 0, ("restaurant",), tuple(cuisines.split(";"))), need) is met


def test_the_data_outranks_a_clash_and_one_diet_tells_of_another():
    def steak_house(**needs):
        return Venue("1", "Steak House", 0, 0, needs=needs)

    assert meets(steak_house(vegan=True), "vegetarian") is True
    assert meets(steak_house(vegetarian=True), "vegan") is None
    assert meets(Venue("1", "Corner", 0, 0, needs={"vegetarian": False}), "vegan") is False
