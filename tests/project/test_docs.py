"""The manual's examples run, its links lead somewhere, and it names every flag."""

import re
import shlex
from argparse import _SubParsersAction

import pytest

from rglmnet_av._cli.parser import build_parser

from ..helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in code.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            done = cli(*arguments)
            assert (program, done.status) == ("rglmnet-av", 0), done.err


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text())]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def _flags(parser):
    for action in parser._actions:
        yield from action.option_strings[:1]
        if isinstance(action, _SubParsersAction):
            for command in action.choices.values():
                yield from _flags(command)


def test_every_flag_is_documented():
    documented = set(re.findall(r"--[\w-]+", "".join(page.read_text() for page in PAGES)))
    assert set(_flags(build_parser())) - documented == {"-h", "--version"}
