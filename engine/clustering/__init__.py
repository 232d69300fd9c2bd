"""Dissimilarities, and ways to group orders."""
