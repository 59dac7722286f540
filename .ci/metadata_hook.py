"""Gives hatchling the dependencies: those in pyproject.toml, and an rpy2 that runs on this machine's R.

No fixed range can do that. pip must keep a new rpy2 that works, yet never fetch one for an R that is too old for it.
"""

import runpy
from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        # Run as a file, since the package cannot be imported before its dependencies are there.
        location = runpy.run_path(str(Path(self.root, "rglmnet_av/_r/location.py")))
        rinterface = location["rinterface_for"](location["locate_r"]())
        metadata["dependencies"] = [*self.config["dependencies"], rinterface]
