"""A still picture with no streets, for a day that no map file covers."""

import math
from html import escape

import numpy as np

from engine.maps.files.area import Point


class PlainPicture:
    """It frames `points`, with `margin` pixels to spare. North, or the larger y, is up."""

    def __init__(self, points: list[Point], width: int, height: int, margin: int, geographic: bool) -> None:
        self.width, self.height = width, height
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        self._middle = (low + high) / 2
        squeeze = math.cos(math.radians(self._middle[1])) if geographic else 1.0
        across, up = (high - low) * (squeeze, 1)
        per_pixel = max(across / (width - 2 * margin), up / (height - 2 * margin)) or 1.0
        self._scale = np.array([squeeze, -1]) / per_pixel

    def pixels(self, points: np.ndarray | list[Point]) -> np.ndarray:
        return (np.asarray(points) - self._middle) * self._scale + (self.width / 2, self.height / 2)

    def svg(self, on_top: str, label: str) -> str:
        """`on_top` is markup of the caller's own."""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}" role="img" '
            f'aria-label="{escape(label)}" font-family="sans-serif" stroke-linejoin="round">{on_top}</svg>'
        )
