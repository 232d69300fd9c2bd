"""VROOM 1.15 under our rules, for days whose cost is distance alone: deliveries, collections and pairs.

Its numbers are whole and of 32 bits, so ours are scaled by 10,000. Driving times and loads are rounded up and limits
down, so that what VROOM finds feasible passes our evaluator.
"""
