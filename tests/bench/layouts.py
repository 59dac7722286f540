"""How often the reader reads, refuses or misreads a known study in a random layout.

python -m tests.bench.layouts FIRST COUNT            the shares over these seeds
python -m tests.bench.layouts SEED --write FOLDER    one seed's files, traits, calls and verdicts
"""

import argparse
import re
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from ..files.judge import OUTCOMES, REFUSED, Verdict, examine
from ..files.layouts import make_case
from .common import print_table

REFUSALS_SHOWN = 12
FAILURES_SHOWN = 40
WORDS_OF_A_REFUSAL = 14


@dataclass
class Result:
    seed: int
    tags: list
    verdict: Verdict


def layouts(first=0, count=20_000):
    plain = []
    declared = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in tqdm(range(first, first + count), disable=None):
            case = make_case(seed, folder)
            verdict, second = examine(case)
            plain.append(Result(seed, case.traits.tags(), verdict))
            if second:
                declared.append(Result(seed, case.traits.tags(), second))
    _report(f"The plain call, seeds {first} to {first + count - 1}", plain)
    if declared:
        _report("With the flags that declare the truth, where the plain call refuses or warns", declared)


def _report(title, results):
    by_tag = defaultdict(list)
    for result in results:
        for tag in result.tags:
            by_tag[tag].append(result)
    rows = [_shares("all", results)]
    rows += [_shares(tag, by_tag[tag]) for tag in sorted(by_tag)]
    print_table(f"{title}. The truth is all that the files allow: a mistyped sample may be named and left out", rows)
    _print_refusals(results)
    _print_failures(results)


def _shares(tag, results):
    counts = Counter(result.verdict.outcome for result in results)
    counts["the truth"] = sum(result.verdict.is_truth for result in results)
    shares = {name: f"{counts[name] / len(results):.1%}" for name in [*OUTCOMES, "the truth"]}
    return {"trait": tag, "cases": len(results), **shares}


def _print_refusals(results):
    seeds = defaultdict(list)
    for result in results:
        if result.verdict.outcome == REFUSED:
            seeds[_gist(result.verdict.detail)].append(result.seed)
    commonest = sorted(seeds, key=lambda gist: -len(seeds[gist]))[:REFUSALS_SHOWN]
    rows = [{"cases": len(seeds[gist]), "seeds": seeds[gist][:3], "message": gist} for gist in commonest]
    if rows:
        print_table("The commonest refusals", rows)


def _gist(message):
    """Its start, without the names and numbers that differ between cases."""
    message = re.sub(r"\S*(table|sheet)\.txt", r"\1", message)
    message = re.sub(r"(?<!\w)'[^']*'(, '[^']*')*( and \d+ more)?", "_", message)
    message = re.sub(r"\d+", "N", message)
    return " ".join(message.split()[:WORDS_OF_A_REFUSAL])


def _print_failures(results):
    failures = [result for result in results if result.verdict.failed]
    if not failures:
        return
    rows = []
    for result in failures[:FAILURES_SHOWN]:
        rows.append({"seed": result.seed, "outcome": result.verdict.outcome, "how": result.verdict.detail[:160]})
    print_table(f"The first {len(rows)} of {len(failures)} failures", rows)
    print("\nAll their seeds:", *(result.seed for result in failures))


def show(seed, folder):
    folder.mkdir(parents=True, exist_ok=True)
    case = make_case(seed, folder)
    study = case.study
    print("traits:", "; ".join(case.traits.tags()))
    print(f"truth: {len(study.ids)} samples x {len(study.names)} features")
    if study.typo:
        print(f"typo: {study.typo!r} for {study.ids[study.mistyped]!r}")
    plain, declared = examine(case)
    for arguments, verdict in [(case.arguments, plain), (case.arguments | case.flags, declared)]:
        if verdict:
            call = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            print(f"\nav.read_data({call})\n{verdict.outcome}: {verdict.detail}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=500)
    parser.add_argument("--write", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    if given.write:
        show(given.first, given.write)
    else:
        layouts(given.first, given.count)
