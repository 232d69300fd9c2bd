"""Running methods: settings, progress and cancelling."""

from engine.runs.execute import Outcome, execute
from engine.runs.progress import Progress, TracePoint
from engine.runs.settings import Settings

__all__ = ["Outcome", "Progress", "Settings", "TracePoint", "execute"]
