"""Pictures of hypergraphs and of the machine, as matplotlib figures."""

from isalhg_ml.draw.comparison import draw_comparison
from isalhg_ml.draw.machine import draw_steps
from isalhg_ml.draw.pictures import draw, draw_grid

__all__ = ["draw", "draw_comparison", "draw_grid", "draw_steps"]
