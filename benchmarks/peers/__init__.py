"""Other solvers, given our instances. Their routes are judged by our evaluator."""
