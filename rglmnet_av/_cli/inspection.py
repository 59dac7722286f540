"""inspect: what was read, without a fit. It starts R only for R's files."""

import json
import sys
import textwrap
from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._files.dataset import Dataset
from .._files.notes import Aside, Linked, Note
from .._files.read_options import ROLES
from .._files.samples.survival import count_events
from .._output.tables import TABLE_SUFFIXES, as_plain, check_destination, write_table
from .._validation.wording import plain, some
from . import loading
from .new_samples import sample_names

_CORNER = 5, 5  # samples and features
_MOST_CLASSES = 12  # more different numbers are shown as a range
_MOST_NAMES = 60  # of one list on the screen; --json has them all
_LONGEST_NAME = 24
_EXCEL_COLUMNS = 16_384


def inspect(arguments: Namespace) -> None:
    if arguments.out:
        check_destination(arguments.out, TABLE_SUFFIXES, loading.sources(arguments))
    reading = loading.read_flags(arguments, inspecting=True)
    data = reading.data
    record = _record(data, reading.notes)
    if arguments.transform or arguments.impute:
        print("note: These are the values as read. --transform and --impute are applied in a fit.", file=sys.stderr)
    if arguments.out:
        table = _clean_table(data)
        if arguments.out.suffix.lower() == ".xlsx" and table.shape[1] > _EXCEL_COLUMNS:
            raise InputError(
                f"A worksheet holds {_EXCEL_COLUMNS:,} columns, and the table has more. Write .csv or .tsv."
            )
        write_table(arguments.out, {"table": table}, None)
        print(f"Wrote {arguments.out}", file=sys.stderr)
    print(json.dumps(record, indent=2) if arguments.json else _describe(record, _corner(data)))


def _corner(data: Dataset) -> pd.DataFrame:
    samples, features = _CORNER
    return data.X.iloc[:samples, :features].set_axis(sample_names(data)[:samples]).astype(object)


def _record(data: Dataset, notes: list[Note]) -> dict[str, Any]:
    corner = _corner(data)
    links = [note for note in notes if isinstance(note, Linked)]
    aside = [note for note in notes if isinstance(note, Aside)]
    return {
        "name": data.name,
        "samples": len(data.X),
        "features": data.X.shape[1],
        "corner": {
            "samples": corner.index.tolist(),
            "features": corner.columns.tolist(),
            "values": [as_plain(row.infer_objects()) for _, row in corner.iterrows()],
        },
        "outcome": None if data.y is None else _outcome(data.y),
        "roles": {role: _role(series) for role in ROLES if (series := getattr(data, role)) is not None},
        "links": [
            {key: getattr(link, key) for key in ("sheet", "sheet_column", "table_place", "samples", "text")}
            for link in links
        ],
        "gaps": _gaps(data),
        "set_aside": [{"reason": note.reason, "names": list(note.names)} for note in aside],
        "notes": [str(note) for note in notes if not isinstance(note, Linked | Aside)],
    }


def _outcome(y: pd.Series | pd.DataFrame) -> dict[str, Any]:
    if isinstance(y, pd.DataFrame):
        time, event = y.iloc[:, 0], y.iloc[:, 1]
        return _outcome(event) | {"events": count_events(event.dropna()), "time": _outcome_range(time)}
    if y.dtype.kind in "iuf" and y.nunique() > _MOST_CLASSES:
        return _outcome_range(y)
    counts = y.value_counts(sort=False).sort_index()
    return {
        "name": y.name,
        "counts": {str(label): int(n) for label, n in counts.items()},
        "missing": int(y.isna().sum()),
    }


def _outcome_range(y: pd.Series) -> dict[str, Any]:
    return {
        "name": y.name,
        "range": as_plain(pd.Series([y.min(), y.max()], dtype=float)),
        "missing": int(y.isna().sum()),
    }


def _role(series: pd.Series) -> dict[str, Any]:
    return {"name": series.name, "distinct": int(series.nunique())}


def _gaps(data: Dataset) -> dict[str, Any]:
    is_gap = np.asarray(data.X.isna(), dtype=bool)
    by_feature, by_sample = is_gap.sum(axis=0), is_gap.sum(axis=1)

    def worst(names: pd.Index, counts: np.ndarray) -> list[dict[str, Any]]:
        order = np.argsort(-counts, kind="stable")[:3]
        return [{"name": plain(names[k]), "gaps": int(counts[k])} for k in order if counts[k]]

    return {
        "values": int(by_feature.sum()),
        "features": int(np.count_nonzero(by_feature)),
        "samples": int(np.count_nonzero(by_sample)),
        "worst_features": worst(data.X.columns, by_feature),
        "worst_samples": worst(sample_names(data), by_sample),
    }


def _describe(record: dict[str, Any], corner: pd.DataFrame) -> str:
    lines = [f"{record['name']}: {record['samples']} samples x {record['features']} features", ""]
    shown = corner.map(lambda value: f"{value:.6g}" if isinstance(value, float) else value)
    shown = shown.rename(index=_shortened, columns=_shortened)
    lines += [shown.rename_axis(index=None, columns=None).to_string(), ""]
    outcome = ["none; name it with --target"] if record["outcome"] is None else _outcome_lines(record["outcome"])
    roles = [
        f"{role}: {found['name']!r}, with {found['distinct']} different values"
        for role, found in record["roles"].items()
    ]
    sections = {
        "Outcome": outcome + roles,
        "Link": [link["text"] for link in record["links"]] or ["none by ID"],
        "Gaps": _gap_lines(record["gaps"], record["samples"] * record["features"]),
        "Not used": [f"{found['reason']}: {some(found['names'], _MOST_NAMES)}." for found in record["set_aside"]]
        or ["nothing"],
        "Notes": record["notes"],
    }
    for title, entries in sections.items():
        for k, entry in enumerate(entries):
            label = "" if k else title
            lines.append(
                textwrap.fill(
                    entry,
                    110,
                    initial_indent=f"{label:10}",
                    subsequent_indent=" " * 12,
                    break_on_hyphens=False,
                    break_long_words=False,
                )
            )
    return "\n".join(lines)


def _shortened(name: Any) -> str:
    text, half = str(name), _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[: half - 2]}...{text[1 - half :]}"


def _outcome_lines(outcome: dict[str, Any]) -> list[str]:
    if "range" in outcome:
        low, high = outcome["range"]
        line = f"{outcome['name']!r} from {low:.6g} to {high:.6g}" if low is not None else f"{outcome['name']!r}"
    else:
        counts = [f"{label} ({count})" for label, count in outcome["counts"].items()]
        line = f"{outcome['name']!r}: {', '.join(counts[:_MOST_NAMES])}"
    if outcome["missing"]:
        line += f"; missing for {outcome['missing']}"
    if outcome.get("events") is not None:
        line += f"; {outcome['events']} events"
    return [line, *_outcome_lines(outcome["time"])] if "time" in outcome else [line]


def _gap_lines(gaps: dict[str, Any], size: int) -> list[str]:
    if not gaps["values"]:
        return ["none"]
    share = gaps["values"] / size
    lines = [f"{gaps['values']} values ({share:.1%}), in {gaps['features']} features and {gaps['samples']} samples"]
    for kind in ("features", "samples"):
        lines.append(
            f"most among the {kind}: " + ", ".join(f"{x['name']!r} ({x['gaps']})" for x in gaps[f"worst_{kind}"])
        )
    return lines


def _clean_table(data: Dataset) -> pd.DataFrame:
    """A row for each sample: its ID, its outcome and roles, then the features."""
    about = [] if data.y is None else [pd.DataFrame(data.y)]
    about += [series.to_frame() for role in ROLES if (series := getattr(data, role)) is not None]
    known = pd.concat([frame.reset_index(drop=True) for frame in about], axis=1) if about else pd.DataFrame()
    known = known.loc[:, ~known.columns.duplicated() & ~known.columns.isin(data.X.columns)]
    title = next(name for name in ("sample", "sample_id", "") if name not in known and name not in data.X)
    ids = pd.DataFrame({title: sample_names(data)})
    return pd.concat([ids, known, data.X.reset_index(drop=True)], axis=1)
