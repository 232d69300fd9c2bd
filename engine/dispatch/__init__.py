"""A day's current plan: changes by hand, locks, events, stable re-planning, and the history of its versions."""
