"""The values of a parameter that are worth trying, from its declaration."""

import math

from engine.methods import Parameter
from engine.methods.parameters import Value

# A number is tried from so many times below its default to so many times above.
REACH = 5
# For a number whose default gives no scale.
MOST_WITHOUT_A_SCALE = 12
SHARE_AUTOMATIC = 0.25
SLIDER_STEP, WIDEST_SLIDER = 0.05, 10


def fits_a_slider(parameter: Parameter, value: Value) -> bool:
    """Whether steps of `SLIDER_STEP` cover its limits, and hit both this value and its default."""
    if not isinstance(value, float) or parameter.automatic is not None:
        return False
    steps = (float(number) / SLIDER_STEP for number in (value, parameter.default, parameter.low))
    return parameter.high - parameter.low <= WIDEST_SLIDER and all(abs(step - round(step)) < 1e-9 for step in steps)


def usual_range(parameter: Parameter) -> tuple[float, float]:
    low, high, default = parameter.low, parameter.high, float(parameter.default)
    if parameter.usual:
        return parameter.usual
    if high - low <= 1:
        return low, high
    if default <= 0 or default == parameter.automatic:
        return max(low, 0) + (max(low, 0) == parameter.automatic), min(high, max(low, 0) + MOST_WITHOUT_A_SCALE)
    return max(low, default / REACH), min(high, default * REACH)


def value_at(parameter: Parameter, share: float) -> Value:
    """The value that lies this share, from 0 to 1, of the way through its range or its choices."""
    if isinstance(parameter.default, bool):
        return share >= 0.5
    if parameter.choices:
        return list(parameter.choices)[min(int(share * len(parameter.choices)), len(parameter.choices) - 1)]
    low, high = usual_range(parameter)
    number = low * (high / low) ** share if low > 0 else low + share * (high - low)
    if isinstance(parameter.default, int):
        return round(number)
    if fits_a_slider(parameter, parameter.default):
        return round(round(number / SLIDER_STEP) * SLIDER_STEP, 2)
    digits = 1 - math.floor(math.log10(min(high - low, abs(number)) or 1))
    return float(min(max(round(number, digits), low), high))


def drawn(parameter: Parameter, share: float) -> Value:
    """As `value_at`, but the first shares leave the choice to the method, where it can make one."""
    if parameter.automatic is None:
        return value_at(parameter, share)
    if share < SHARE_AUTOMATIC:
        return parameter.automatic
    return value_at(parameter, (share - SHARE_AUTOMATIC) / (1 - SHARE_AUTOMATIC))
