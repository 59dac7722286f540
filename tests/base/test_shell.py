"""Printed commands can be typed as they are."""

import sys

import pytest

from rglmnet_av._base import shell

pytestmark = pytest.mark.without_r


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\data\counts.tsv", r"C:\data\counts.tsv"),
        ("tumour type", '"tumour type"'),
        ("age>60", '"age>60"'),
        ("a,b", '"a,b"'),
        ("Crohn's", '"Crohn\'s"'),
        ("", '""'),
        ("C:\\my data\\", '"C:\\my data\\\\"'),
        ('5" & up', '"5"" & up"'),
    ],
)
def test_windows_gets_double_quotes(monkeypatch, word, typed):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        command = shell.join(["--where", word])
    assert command == f"--where {typed}"


def test_other_systems_get_single_quotes():
    assert shell.join(["--where", "cost>$5"]) == "--where 'cost>$5'"
