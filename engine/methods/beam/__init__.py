"""Mahmoudi et al.: pickup and delivery with transfers, by a beam over cumulative service states."""

from dataclasses import replace

from engine.methods.beam.advice import cautions, idle
from engine.methods.beam.outline import limits, prepare, run
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.ways.legs import Legs, cluster_legs, described, first_clusters, legs_of
from engine.methods.method import Cluster, Course, Curve, Method, Plot, Trips
from engine.model import BASIC_RULES, Instance

ROUNDS = (
    Curve("Plan cost", "The round's plan", "plan"),
    Curve("Lagrangian estimate", "Lagrangian estimate (no bound)", "estimate"),
)
COURSE = Course(
    "Round by round",
    "Each round routes the clusters as if an order could take several ways, or part of one, at a price. What that "
    "costs is the Lagrangian estimate. The round's plan is the same work made valid. **The estimate is no bound:** "
    "the clusters and the beam leave routes out, so a plan may cost less.",
    (Plot("Round", "Cost", ROUNDS),),
)


def trips(instance: Instance, parameters: BeamParameters) -> Trips | None:
    """On a day with hubs it clusters the legs of each order's ways, so nearly every order is in several clusters."""
    if not instance.hubs:
        return None
    legs = legs_of(instance, parameters, lambda: False)
    members, names = cluster_legs(legs, parameters, lambda: False), _trip_names(legs)
    named = tuple(replace(trip, id=name) for trip, name in zip(legs.trips, names, strict=True))
    return Trips(
        replace(legs.instance, orders=named),
        tuple(Cluster(tuple(names[leg] for leg in own), medoid=names[seed]) for seed, own in members.items()),
        tuple(described(legs, *cluster) for cluster in members.items()),
    )


def _trip_names(legs: Legs) -> list[str]:
    names = []
    for way, order in zip(legs.ways, legs.order_of_way, strict=True):
        order_id, via = legs.instance.orders[order].id, " and ".join(hub.id for hub in way.hubs)
        parts = range(1, len(way.hubs) + 2)
        names += [f"{order_id} through {via}, part {part}" for part in parts] if via else [f"{order_id}, direct"]
    return names


METHOD = Method(
    name="beam",
    title="Beam search with hand-overs",
    summary="Mahmoudi et al.'s method for parcels that may change vehicle at hubs. It clusters trips by place and "
    "time, routes each cluster by dynamic programming, and chains the pieces onto the vehicles.",
    parameters=BeamParameters,
    run=run,
    prepare=prepare,
    supports=BASIC_RULES | {"Instance.hubs", "Instance.speeds"},
    limits=limits,
    cluster=first_clusters,
    trips=trips,
    made_for=lambda instance: bool(instance.hubs),
    cautions=cautions,
    idle=idle,
    course=COURSE,
)
