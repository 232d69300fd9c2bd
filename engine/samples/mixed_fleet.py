"""A wholesaler's day: two depots, three kinds of vehicle, pallets and paid hours."""

from dataclasses import replace
from random import Random

from engine.model import Instance, Location, Order, Stop, Vehicle
from engine.samples.city import District, city_day, clock, several

BIRMINGHAM = (
    District("Digbeth", 52.4750, -1.8840, 0.6),
    District("Jewellery Quarter", 52.4880, -1.9120, 0.6),
    District("Harborne", 52.4590, -1.9520, 0.8),
    District("Selly Oak", 52.4400, -1.9370, 0.8),
    District("Moseley", 52.4460, -1.8860, 0.7),
    District("Kings Heath", 52.4300, -1.8930, 0.8),
    District("Acocks Green", 52.4460, -1.8230, 0.9),
    District("Solihull", 52.4140, -1.7800, 0.9),
    District("Handsworth", 52.5080, -1.9400, 0.8),
    District("Erdington", 52.5250, -1.8380, 0.9),
    District("Sutton Coldfield", 52.5630, -1.8200, 0.7),
    District("West Bromwich", 52.5190, -1.9950, 0.9),
)
DEPOTS = {"north": Location(-1.8790, 52.5160, "Depot, Witton"), "south": Location(-1.8430, 52.4570, "Depot, Tyseley")}
CHILLED, TAIL_LIFT = frozenset({"chilled"}), frozenset({"tail-lift"})
WINDOWS = (
    (clock(7), clock(11)),
    (clock(8), clock(12)),
    (clock(8), clock(16)),
    (clock(8), clock(16)),
    (clock(12), clock(16)),
)


def mixed_fleet_day(orders: int = 70, seed: int = 3) -> Instance:
    random = Random(seed)
    day = [_order(random, f"W{501 + number}") for number in range(orders - 2)]
    too_big = Stop("", BIRMINGHAM[7].place(random, "Garden centre"), clock(8), clock(16), 45, (5200, 16))
    too_early = Stop("", BIRMINGHAM[10].place(random, "Bakery"), clock(6), clock(6, 40), 10, (120, 0))
    day.append(Order(f"W{499 + orders}", deliveries=(too_big,), skills=TAIL_LIFT))
    day.append(Order(f"W{500 + orders}", deliveries=(too_early,)))
    fleet = [vehicle for side, depot in DEPOTS.items() for vehicle in _fleet(side, depot)]
    return city_day("mixed-fleet", day, fleet, ("kg", "pallets"))


def _fleet(side: str, depot: Location) -> list[Vehicle]:
    van = Vehicle(f"{side}-van", depot, depot, clock(6, 30), clock(17), (1100, 2), speed=26)
    van = replace(van, fixed_cost=35, cost_per_km=0.35, cost_per_hour=17)
    chilled = replace(van, id=f"{side}-chilled", capacity=(900, 2), skills=CHILLED, fixed_cost=50, cost_per_km=0.45)
    lorry = replace(van, id=f"{side}-lorry", capacity=(6000, 14), skills=TAIL_LIFT, speed=22)
    return [*several(2, van), *several(2, chilled), replace(lorry, fixed_cost=90, cost_per_km=0.8, cost_per_hour=23)]


def _order(random: Random, name: str) -> Order:
    draw, pallets = random.random(), 0
    if draw < 0.18:
        pallets = random.randint(1, 3)
        kinds, skills, kg = (
            ("Supermarket", "Hardware shop", "Brewery"),
            TAIL_LIFT,
            pallets * random.randrange(200, 400, 10),
        )
    elif draw < 0.5:
        kinds, skills, kg = ("Restaurant", "Deli", "School kitchen"), CHILLED, random.randrange(30, 160, 5)
    else:
        kinds, skills, kg = ("Café", "Corner shop", "Hotel"), frozenset(), random.randrange(20, 180, 5)
    location = random.choice(BIRMINGHAM).place(random, random.choice(kinds))
    opens, closes = random.choice(WINDOWS)
    return Order(name, deliveries=(Stop("", location, opens, closes, 10 + 5 * pallets, (kg, pallets)),), skills=skills)
