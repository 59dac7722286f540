"""What users get back: plain data that pickles, and predicts without R.

Users' pickles name these classes and their fields, format 1's by way of this module. Keep both, and
give any new field a default.
"""

from .path import Path
from .posterior import Posterior
from .selection import Selection

__all__ = ["Path", "Posterior", "Selection"]
