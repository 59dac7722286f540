"""One page that a biostatistician can send to a clinician. Its numbers are all those of the public functions."""

import hashlib
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from typing_extensions import Unpack

from ..._base.atomic import replacing
from ..._base.checks import check_count
from ..._base.errors import ConvergenceWarning, DataWarning, InputError, RWarning, SelectionWarning, warn
from ..._base.extras import need
from ..._base.progress import progress_bar
from ..._base.threads import one_thread
from ..._files.folders.listing import inputs_in
from ..._model.folds import most_folds
from ..._model.keywords import SelectKeywords
from ..._model.options import SETTINGS
from ..._model.signature import takes
from ..._output.report import render
from ..._output.tables import check_destination
from ..._results import Selection
from ..._selectors import Method, find_method, no_probabilities
from ..._selectors.baseline import BASELINE
from ..._selectors.criteria import EBIC
from ..._selectors.cv import CV
from ..._selectors.panel import PANEL
from ..._selectors.testing import TESTING
from ..._solver import Context
from ..._validation.identifiers import check_symbols
from ..._validation.unpacking import takes_dataset
from ..evaluate import evaluate_each
from ..inputs import Inputs, check_methods, check_request
from ..select import compare_each, select_each
from . import answers, pictures, tables, words
from .analysis import Analysis

_SIZES = (1, 2, 3, 5, 8, 12, 20)  # of the panels whose performance is drawn
# By the probabilities, and by the table of the default methods.
_ALWAYS_USED = {"coverage", "grid", *(name for each in (TESTING, EBIC, CV) for name in each.options)}


@takes_dataset
@takes(SETTINGS.values())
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
    **settings: Unpack[SelectKeywords],
) -> None:
    """Write the list, how sure it is, and its held-out performance, as one HTML file that needs no network.

    Parameters
    ----------
    X, y
        As for `select`.
    file : str or path
        The .html file to write.
    method : str, default "testing"
        As for `select`.
    holdout, repeats : int, default 5 and 3
        The number of folds, and how often they are drawn, as for `evaluate`.
    symbols, name, notes
        Those of a `Dataset`.
    sources : list of path
        The files whose checksums to give.
    command : str, optional
        What repeats the report.
    progress : bool, default True
        Whether a bar on stderr shows the steps.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.
    """
    check_destination(Path(file), (".html", ".htm"), sources)
    check_count("holdout", holdout, least=2)
    check_count("repeats", repeats, least=1)
    need("matplotlib", "plot")
    with warnings.catch_warnings(record=True) as caught, progress_bar(4, "report" if progress else None) as bar:
        warnings.simplefilter("always")
        inputs, methods = check_request(X, y, [method, BASELINE.name], settings, _ALWAYS_USED)
        found = methods[0]
        names = check_symbols(symbols, X)
        problem, options = inputs.problem, methods[-1].options
        with one_thread():
            context = inputs.context(progress=True)
        chosen = replace(select_each(inputs, [found], not no_probabilities(problem), context)[0], symbols=names)
        about_data = [str(item.message) for item in caught if item.category is DataWarning]
        bar.update()
        compared = compare_each(inputs, check_methods(problem, None, options))
        panel = _panel(inputs, context, found if found.selector is PANEL else find_method(PANEL.name, options))
        bar.update()
        folds = most_folds(problem.samples, holdout, options.seed, stratify=True)
        most = min(problem.effective_size / 3, int(problem.candidates.sum()))
        sizes = [f"{PANEL.name}_{k}" for k in _SIZES if panel and k <= most]
        rivals = [find_method(label, options) for label in (TESTING.name, CV.name, PANEL.name, *sizes)]
        performance, predictions = _held_out(inputs, methods, rivals, folds, repeats) if folds else (None, {})
        bar.update()
        said = [str(item.message) for item in caught if item.category in (DataWarning, RWarning, ConvergenceWarning)]
        analysis = Analysis(
            inputs=inputs,
            method=found,
            chosen=chosen,
            panel=panel,
            values=chosen.values(X),
            compared=compared,
            performance=performance if method in predictions else None,
            predictions=predictions,
            size_curve=sizes,
            folds=folds,
            repeats=repeats,
            outcome_name=getattr(y, "name", None),
        )
        page = render(
            answers=answers.of(analysis),
            **words.of(analysis, name),
            **tables.of(analysis),
            **pictures.of(analysis),
            notes=list(dict.fromkeys([*notes, *about_data])),
            remarks=[note for note in dict.fromkeys(said) if note not in [*about_data, *chosen.warnings]],
            warnings=[*(each.finding for each in chosen.diagnostics), *chosen.path.warnings],
            checksums={path.name: _of_file(path) for path in sources} or {"the values": _of_values(analysis)},
            command=command or _call(Path(file), method, holdout, repeats, settings),
        )
        with replacing(Path(file)) as scratch:
            scratch.write_text(page, encoding="utf-8")
        bar.update()
    for messages, category in ((dict.fromkeys(said), DataWarning), (chosen.warnings, SelectionWarning)):
        for message in messages:
            warn(message, category)


def _panel(inputs: Inputs, context: Context, method: Method) -> Selection | None:
    return None if method.objection(inputs.problem) else select_each(inputs, [method], context=context)[0]


def _held_out(
    inputs: Inputs, own: list[Method], rivals: list[Method], folds: int, repeats: int
) -> tuple[pd.DataFrame | None, dict[str, pd.DataFrame]]:
    """The list stands without its evaluation, and that without its rivals."""
    labels = [method.label for method in own]
    rivals = [each for each in rivals if each.label not in labels and not each.objection(inputs.problem)]
    try:
        table, predictions = evaluate_each(inputs, own + rivals, folds, repeats)
    except InputError as error:
        warn(
            f"{'The panels were not measured' if rivals else 'Performance could not be measured'}. {error}", DataWarning
        )
        return _held_out(inputs, own, [], folds, repeats) if rivals else (None, {})
    return table, {label: predictions[label] for label in labels if label in predictions}


def _of_file(path: Path) -> str:
    """A folder's is that of a list of its samples' files with their checksums, as sha256sum prints one."""
    digest = hashlib.sha256()
    if path.is_dir():
        names = sorted(file.relative_to(path).as_posix() for file in inputs_in(path))
        return hashlib.sha256(os.fsencode("".join(f"{_of_file(path / name)}  {name}\n" for name in names))).hexdigest()
    with path.open("rb") as file:
        while block := file.read(2**20):
            digest.update(block)
    return digest.hexdigest()


def _of_values(analysis: Analysis) -> str:
    matrix, digest = analysis.inputs.X.matrix, hashlib.sha256()
    for part in [
        *((matrix.data, matrix.indices, matrix.indptr) if sparse.issparse(matrix) else matrix),
        analysis.outcome.values,
    ]:
        digest.update(np.ascontiguousarray(part, dtype="<f8").tobytes())
    return digest.hexdigest()


def _call(file: Path, method: str, holdout: int, repeats: int, settings: Mapping[str, Any]) -> str:
    def shown(key: str, value: Any) -> str:
        long = isinstance(value, np.ndarray | pd.Series) or (isinstance(value, list) and len(value) > 20)
        return f"{key}={key if long else repr(value)}"

    given = {"holdout": holdout, "repeats": repeats} | {
        key: value for key, value in settings.items() if key != "scheduler"
    }
    return f"av.report(X, y, {file.name!r}, {method!r}, {', '.join(shown(*item) for item in given.items())})"
