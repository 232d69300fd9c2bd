"""Our search beside PyVRP, OR-Tools and VROOM: the same instances, time and cores, and one evaluator for all."""
