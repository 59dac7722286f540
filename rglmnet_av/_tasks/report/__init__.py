"""One page that a biostatistician can send to a clinician. Its numbers are all those of the public functions."""

import hashlib
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._base.atomic import replacing
from ..._base.checks import check_count
from ..._base.errors import DataWarning, InputError, RWarning, SelectionWarning, warn
from ..._base.extras import need
from ..._base.progress import progress_bar
from ..._model.folds import most_folds
from ..._output.report import render
from ..._output.tables import check_destination
from ..evaluate import evaluate_each
from ..request import check_request
from ..select import compare, select
from . import pictures, tables, words
from .study import Study


def report(
    X: Any,
    y: Any,
    file: str | os.PathLike[str],
    method: str = "testing",
    *,
    holdout: int = 5,
    repeats: int = 3,
    symbols: Any = None,
    name: str = "",
    notes: Sequence[str] = (),
    sources: Sequence[Path] = (),
    command: str | None = None,
    progress: bool = True,
    **settings: Any,
) -> None:
    """Write the list, how sure it is, and its held-out performance, as one HTML file that needs no network.

    `name`, `notes` and `symbols` are those of a `Dataset`. `sources` are the files whose checksums to give, and
    `command` is what repeats the report. `holdout` and `repeats` are as for `evaluate`, and `settings` as for `select`.
    """
    check_destination(Path(file), (".html", ".htm"), sources)
    check_count("holdout", holdout, least=2)
    check_count("repeats", repeats, least=1)
    need("matplotlib", "plot")
    with warnings.catch_warnings(record=True) as caught, progress_bar(4, "report" if progress else None) as bar:
        warnings.simplefilter("always")
        inputs, methods = check_request(X, y, list(dict.fromkeys([method, "baseline"])), settings)
        found = methods[0]
        chosen = select(X, y, method, probability=True, symbols=symbols, **settings)
        about_data = [str(item.message) for item in caught if item.category is DataWarning]
        bar.update()
        compared = compare(X, y, **settings)
        bar.update()
        folds = most_folds(inputs.problem.samples, holdout, found.options.seed, stratify=True)
        performance = None
        predictions: dict[str, pd.DataFrame] = {}
        try:
            if folds:
                performance, predictions = evaluate_each(inputs, methods, folds, repeats)
        except InputError as error:  # the list stands without its evaluation
            warn(f"Performance could not be measured. {error}", DataWarning)
        bar.update()
        said = [str(item.message) for item in caught if item.category in (DataWarning, RWarning)]
        performance = None if performance is None or method not in predictions else performance
        study = Study(
            inputs,
            found,
            chosen,
            chosen.values(X),
            compared,
            performance,
            predictions,
            folds,
            repeats,
            getattr(y, "name", None),
        )
        page = render(
            **words.of(study, name),
            **tables.of(study),
            **pictures.of(study),
            notes=list(dict.fromkeys([*notes, *about_data])),
            remarks=[note for note in dict.fromkeys(said) if note not in [*about_data, *chosen.warnings]],
            warnings=[words.without_advice(message) for message in chosen.warnings],
            checksums={path.name: _of_file(path) for path in sources} or {"the values": _of_values(study)},
            command=command or _call(Path(file), method, holdout, repeats, settings),
        )
        with replacing(Path(file)) as scratch:
            scratch.write_text(page, encoding="utf-8")
        bar.update()
    for messages, category in ((dict.fromkeys(said), DataWarning), (chosen.warnings, SelectionWarning)):
        for message in messages:
            warn(message, category)


def _of_file(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(2**20):
            digest.update(block)
    return digest.hexdigest()


def _of_values(study: Study) -> str:
    matrix, digest = study.inputs.table.matrix, hashlib.sha256()
    for part in [
        *((matrix.data, matrix.indices, matrix.indptr) if sparse.issparse(matrix) else matrix),
        study.family.y,
    ]:
        digest.update(np.ascontiguousarray(part, dtype="<f8").tobytes())
    return digest.hexdigest()


def _call(file: Path, method: str, holdout: int, repeats: int, settings: dict[str, Any]) -> str:
    def shown(key: str, value: Any) -> str:
        long = isinstance(value, np.ndarray | pd.Series) or (isinstance(value, list) and len(value) > 20)
        return f"{key}={key if long else repr(value)}"

    given = {"holdout": holdout, "repeats": repeats} | {
        key: value for key, value in settings.items() if key != "scheduler"
    }
    return f"av.report(X, y, {file.name!r}, {method!r}, {', '.join(shown(*item) for item in given.items())})"
