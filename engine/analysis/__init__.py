"""Figures and explanations drawn from an instance and its plan."""
