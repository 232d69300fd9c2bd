"""Which ways the orders are offered, their legs, and the moments of their hand-overs."""
