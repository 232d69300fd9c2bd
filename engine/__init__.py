"""Routewright plans delivery routes."""
