"""Rules that every sample keeps, and the referee that enforces them. Nothing here needs torch."""

from isalhg_ml.modeling.rules.referee import Call, EdgeTest, Referee
from isalhg_ml.modeling.rules.rules import RULES_FILE, Rules

__all__ = ["RULES_FILE", "Call", "EdgeTest", "Referee", "Rules"]
