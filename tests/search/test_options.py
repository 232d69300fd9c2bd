from engine.model import Visit
from engine.search.options import without_needless_options
from tests.support import day, shipment, stop

OPTIONS = [
    stop("narrow", 1, earliest=20, latest=30, fee=2),
    stop("wide", 1, earliest=10, latest=40, fee=2),
    stop("twin", 1, earliest=10, latest=40, fee=2),
    stop("cheap", 1, earliest=25, latest=26, fee=1),
    stop("later", 1, earliest=30, latest=50, fee=3),
    stop("soft", 1, earliest=20, latest=30, fee=2, late_cost=1),
    stop("elsewhere", 2, earliest=20, latest=30, fee=9),
]


def test_an_option_goes_only_if_another_is_as_good_in_every_way_and_it_is_not_in_use():
    def dropped(start):
        (order,) = without_needless_options(day([shipment("zone", [], OPTIONS)]), start).orders
        return [option.id for option in OPTIONS if option not in order.deliveries]

    assert dropped(None) == ["narrow", "twin"]
    assert dropped({"van": [Visit("delivery", "zone", "narrow")]}) == ["twin"]
