"""A stop's customer and phone number, which are among the planner's own columns under whatever header."""

import re

from engine.model import Stop

PHONE = re.compile(r"phone|mobil|handy|\bcell\b|(\b|_)tel(\b|_|[eé]f|[eé]ph)", re.IGNORECASE)
CUSTOMER = re.compile(
    rf"^(?!.*({PHONE.pattern}|mail|street|(\b|_)(id|no|nr|number|ref|note)s?\b))"
    r".*(customer|client|recipient|consignee|contact|company|kunde|klant|name|\bnom\b|nombre|naam)",
    re.IGNORECASE,
)


def customer_of(stop: Stop) -> str:
    return next((cell for header, cell in stop.notes if cell and CUSTOMER.search(header)), "")


def phone_of(stop: Stop) -> str:
    return next((cell for header, cell in stop.notes if cell and PHONE.search(header)), "")
