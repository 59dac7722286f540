"""The manual's examples run, print what it shows, its links lead somewhere, and it names every flag."""

import re
import shlex
from argparse import _SubParsersAction

import pytest

from rglmnet_av._cli.parser import build_parser

from ..helpers import ROOT, need_bioconductor

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```(?:\n\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_examples_run(page, cli, real, tmp_path, monkeypatch):
    if "--dataset golub_train" in page.read_text():
        real("golub_train")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code, shown in BLOCK.findall(page.read_text()):
        need_bioconductor(*re.findall(r'from_r\("(\w+)"', code))
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        printed = ""
        for line in code.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            done = cli(*arguments)
            assert (program, done.status) == ("rglmnet-av", 0), done.err
            printed += done.err + done.out
        lines = iter(line.split() for line in printed.splitlines())
        for line in filter(None, map(str.split, shown.splitlines())):
            assert line == ["..."] or line in lines, f"{' '.join(line)!r} is not in its place in:\n{printed}"


def _anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text())]
    targets = [(page.name, page.parent / (file or page.name), anchor) for page, file, anchor in links]
    assert any(anchor for *_, anchor in targets)
    broken = [(page, to.name, at) for page, to, at in targets if not to.exists() or (at and at not in _anchors(to))]
    assert broken == []


def _flags(parser):
    for action in parser._actions:
        yield from action.option_strings[:1]
        if isinstance(action, _SubParsersAction):
            for command in action.choices.values():
                yield from _flags(command)


def test_every_flag_is_documented():
    documented = set(re.findall(r"--[\w-]+", "".join(page.read_text() for page in PAGES)))
    assert set(_flags(build_parser())) - documented == {"-h", "--version"}
