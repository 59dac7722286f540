"""Features and labels, as the loaders and the file reader return them."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """`X` is samples x features and `y` holds their labels. `notes` say what was set aside in reading."""

    X: pd.DataFrame
    y: pd.Series
    name: str = ""
    notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        counts = self.y.value_counts(sort=False).sort_index()
        classes = ", ".join(f"{label} ({count})" for label, count in counts.items() if count)
        shape = f"{self.name}: {self.X.shape[0]} samples x {self.X.shape[1]} features; classes {classes}"
        return "\n".join([shape, *self.notes])
