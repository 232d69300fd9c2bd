"""MIP models, cuts, set partitioning and bounds."""
