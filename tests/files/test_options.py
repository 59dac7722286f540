"""The reader's options are declared once, and its formats share one protocol."""

import inspect
import pkgutil
import re

import pytest

import rglmnet_av as av
from rglmnet_av._files import formats
from rglmnet_av._files.read_options import ReadOptions
from rglmnet_av._r import tables

from ..helpers import rscript


def test_read_data_takes_the_declared_options():
    parameters = inspect.signature(av.read_data, follow_wrapped=False).parameters
    own = {"allow_missing": False, "progress": True}
    keywords = {name: item.default for name, item in parameters.items() if item.kind == item.KEYWORD_ONLY}
    assert keywords == own | {setting.name: setting.default for setting in ReadOptions.declared()}
    assert all(item.annotation is not item.empty and item.kind != item.VAR_KEYWORD for item in parameters.values())
    documented = re.findall(r"^([\w, ]+) : ", inspect.getdoc(av.read_data), re.MULTILINE)
    assert ", ".join(documented).split(", ") == list(parameters)


def test_every_format_is_listed():
    listed = [module.__name__.rpartition(".")[2] for module in formats.FORMATS]
    assert sorted(listed) == sorted(module.name for module in pkgutil.iter_modules(formats.__path__))


@pytest.mark.bioconductor("SummarizedExperiment")
def test_a_missing_r_package_is_named_with_its_remedy(tmp_path):
    rscript(
        """x <- SummarizedExperiment::SummarizedExperiment(list(diag(2)));
        attr(x, "class") <- structure("Odd", package = "notInstalled"); saveRDS(x, "x.rds")""",
        cwd=tmp_path,
    )
    with pytest.raises(av.InputError, match=r"needs the R package notInstalled\. Run .*notInstalled"):
        tables.from_file(tmp_path / "x.rds")
