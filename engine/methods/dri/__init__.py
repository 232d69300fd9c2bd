"""Kerscher and Minner's decompose, route, improve. Section and equation numbers in this package are theirs."""

from engine import search
from engine.methods.dri.advice import cautions, idle
from engine.methods.dri.decompose import cluster
from engine.methods.dri.outline import prepare, run
from engine.methods.dri.parameters import DriParameters
from engine.methods.method import Method

METHOD = Method(
    name="dri",
    title="Cluster, route, improve",
    summary="For large days. It groups orders by place, time and load, routes each group, and then mends the borders.",
    parameters=DriParameters,
    run=run,
    prepare=prepare,
    supports=search.SUPPORTS,
    cluster=cluster,
    cautions=cautions,
    idle=idle,
)
