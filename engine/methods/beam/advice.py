"""What a planner is told before a run: where `beam` does not suit the day, and which parameters can do nothing."""

from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.ways.offers import Ways
from engine.model import Instance

REWARDS = ("rho", "mu_delivered", "mu_picked", "mu_express_delivered", "mu_express_picked")
COUNTS = ("unserved_weight", "waiting_weight", "riding_weight", "vehicle_weight")


def cautions(instance: Instance, parameters: BeamParameters) -> list[str]:
    if reason := _why_no_hand_overs(instance):
        return [
            f"This method was made for orders that change vehicle at hubs. {reason} "
            "It still plans the day, but the fast search usually finds a cheaper plan."
        ]
    if parameters.ways == 1 or parameters.most_hubs == 0:
        return ["These settings allow each order only its direct way, so the beam search leaves the hubs aside."]
    return []


def idle(instance: Instance, parameters: BeamParameters) -> dict[str, str]:
    if parameters.ranking == "reward":
        found = dict.fromkeys(COUNTS, "Partial plans are ranked by collected reward, which does not use the counts.")
    else:
        found = dict.fromkeys(REWARDS, "Partial plans are ranked by cumulative counts, which do not use the rewards.")
    if reason := _why_no_hand_overs(instance):
        found |= dict.fromkeys(("ways", "most_hubs"), f"{reason} Each order has only its direct way.")
    elif parameters.most_hubs == 0:
        found["ways"] = "No hub is allowed on a way, so each order has only its direct way."
    elif parameters.ways == 1:
        found["most_hubs"] = "Each order is allowed only one way, which is the direct one."
    if _is_one_cluster(instance, parameters):
        why = "All trips of this day fit in one cluster, so it does not matter how far apart they are."
        found |= dict.fromkeys(("beta1", "beta2"), why)
    return found


def _why_no_hand_overs(instance: Instance) -> str:
    if not instance.hubs:
        return "This day has no hubs."
    if not any(order.may_pass_hubs for order in instance.orders):
        return "No order of this day can pass a hub, because that takes one pickup and a delivery."
    return ""


def _is_one_cluster(instance: Instance, parameters: BeamParameters) -> bool:
    """At any β: with ζ2 at least ζ1, a second cluster costs more than the whole spread of α trips."""
    if len(instance.orders) > parameters.alpha or parameters.zeta2 < parameters.zeta1:
        return False
    return Ways(instance, parameters).are_never_split
