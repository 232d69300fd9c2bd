"""Measurements. Each script takes the folder of public instances as an argument."""
