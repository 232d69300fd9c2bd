"""The way that a vehicle takes from each stop to the next."""

from typing import NamedTuple

from engine.model import Instance, Location, PlannedRoute

Point = tuple[float, float]
"""x and y, or longitude and latitude."""


class Leg(NamedTuple):
    leave: float
    arrive: float
    points: list[Point]


def route_legs(instance: Instance, route: PlannedRoute) -> list[Leg]:
    """The leg to each stop, and then the leg to the vehicle's end, which on an open route goes nowhere."""
    places = [route.vehicle.start, *(planned.stop.location for planned in route.stops)]
    places.append(route.vehicle.end or places[-1])
    leaves = [route.depart, *(planned.end for planned in route.stops)]
    arrivals = [*(planned.arrive for planned in route.stops), route.finish]
    return [Leg(*leg) for leg in zip(leaves, arrivals, leg_shapes(instance, places), strict=True)]


def leg_shapes(instance: Instance, places: list[Location]) -> list[list[Point]]:
    """The points from each place to the next: a straight line. Those who draw a leg take any number of points."""
    return [points_of(*places[step : step + 2]) for step in range(len(places) - 1)]


def points_of(*places: Location) -> list[Point]:
    return [(round(place.x, 6), round(place.y, 6)) for place in places if place.has_position]
