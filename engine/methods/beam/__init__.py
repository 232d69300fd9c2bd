"""Mahmoudi et al.: pickup and delivery with transfers, by a beam over cumulative service states."""

from dataclasses import replace

from engine.kernels.arrays import Integers
from engine.methods.beam.advice import cautions, idle
from engine.methods.beam.outline import limits, prepare, run
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.ways.legs import Legs, cluster_legs, described
from engine.methods.beam.ways.offers import Ways, direct_offer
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


def _first_offer(instance: Instance, parameters: BeamParameters) -> tuple[Legs, dict[int, Integers]]:
    """The legs and clusters of the offer with hubs that a run tries first. Another may give its plan."""
    offer = next(Ways(instance, parameters).offers(), None) or direct_offer(instance)
    return offer.legs, cluster_legs(offer.legs, parameters, lambda: False, offer.cluster_cost)


def first_clusters(instance: Instance, parameters: BeamParameters, seed: int) -> tuple[Cluster, ...]:
    if not instance.orders:
        return ()
    legs, members = _first_offer(instance, parameters)
    return tuple(described(legs, *cluster) for cluster in members.items())


def trips(instance: Instance, parameters: BeamParameters) -> Trips | None:
    """On a day with hubs it clusters the legs of each order's ways, so nearly every order is in several clusters."""
    if not instance.hubs:
        return None
    legs, members = _first_offer(instance, parameters)
    names = _trip_names(legs)
    named = tuple(replace(legs.trips[leg], id=names[leg]) for leg in legs.offered)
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
