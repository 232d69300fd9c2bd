"""Which days column generation takes. Quick, and loads no solver."""

from engine.model import BASIC_RULES, Instance
from engine.model.rules_used import named_rules

MOST_STOPS = 330
MOST_VEHICLE_TYPES = 30
# As many as a label has flags.
MOST_PAIRS = 128
# The rules that it models, and those that only rule plans out or add to their cost.
SUPPORTS = BASIC_RULES | named_rules(
    Instance="profile_tables",
    Vehicle="max_stops max_km max_duration overtime_after overtime_cost_per_hour max_trips "
    "break_duration break_earliest break_latest break_after",
    Order="release allowed_vehicles",
    Stop="setup phase returned",
)


def takes(instance: Instance) -> bool:
    is_small = sum(1 for _ in instance.stops()) <= MOST_STOPS and len(instance.vehicle_types) <= MOST_VEHICLE_TYPES
    return is_small and not instance.rules_beyond(SUPPORTS)
