"""What programs write besides the plainest form of their format."""

import gzip

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import ROOT, rscript
from .test_formats import tabbed


class TestLongTables:
    @pytest.fixture
    def long(self, study):
        wide = study.X.join(study.y).rename_axis("SampleID").reset_index()
        return wide.melt(["SampleID", "class"], var_name="Assay", value_name="NPX")

    def test_are_pivoted(self, long, write, same, labels):
        olink = long.assign(LOD=np.arange(720) % 7 / 3, PlateID="p1", Panel="Oncology")
        same(av.read_data(write(olink.to_csv(index=False)), "class"))
        same(av.read_data(write(olink.drop(columns="class").to_csv()), labels=labels))
        same(av.read_data(write(long.set_axis(["who", "class", "what", "how much"], axis=1).to_csv()), "class"))

    def test_an_absent_row_is_a_gap(self, long, write):
        assert av.read_data(write(long[:-1].to_csv()), "class", allow_missing=True).X.isna().sum().sum() == 1

    def test_what_is_unclear_is_refused(self, long, write, same):
        with pytest.raises(av.InputError, match=r"long table.*repeats 'g0' for sample 'P00'"):
            av.read_data(write(pd.concat([long, long[:1]]).to_csv(index=False)), "class")
        with pytest.raises(av.InputError, match="'class' changes within sample 'P59', in row 721"):
            av.read_data(write(long.assign(**{"class": [*long["class"][:-1], "ALL"]}).to_csv(index=False)), "class")
        path = write(long.assign(count=long["NPX"] * 2).to_csv(index=False))
        with pytest.raises(av.InputError, match="--layer: it has 'NPX', 'count'"):
            av.read_data(path, "class")
        same(av.read_data(path, "class", layer="NPX"))

    def test_an_outcome_that_changes_with_the_visit_gives_a_sample_for_each(self, study, long, write):
        visits = pd.concat([long.assign(visit="before"), long.assign(visit="after", NPX=long["NPX"] + 1)])
        with pytest.warns(av.DataWarning, match="gives a sample for each.*--strata SampleID"):
            data = av.read_data(write(visits.to_csv(index=False)), "visit", strata="SampleID")
        assert data.y.tolist() == ["before"] * 60 + ["after"] * 60
        assert data.strata.tolist() == [*study.X.index] * 2
        np.testing.assert_allclose(data.X, pd.concat([study.X, study.X + 1]))

    def test_repeated_visits_are_no_long_table(self, study, write):
        about = {"patient": [f"p{k // 6}" for k in range(60)], "tissue": list("abcdef") * 10, "y": [0] * 30 + [1] * 30}
        assert av.read_data(write(study.X.assign(**about).to_csv(index=False)), "y").X.shape == (60, 12)


def test_mothurs_constant_columns_are_no_counts(write):
    rng = np.random.default_rng(0)
    depth = np.repeat([30, 90], 15)[:, None]
    counts = pd.DataFrame(rng.poisson(depth, (30, 20))).add_prefix("Otu")
    about = pd.DataFrame(
        {"label": 0.03, "Group": [f"s{k}" for k in range(30)], "numOtus": 20, "y": [*"a" * 15, *"b" * 15]}
    )
    data = av.read_data(write(about.join(counts).to_csv(sep="\t", index=False)), "y")
    with pytest.warns(av.DataWarning, match="'label', 'numOtus': the same in every sample"):
        chosen = av.select(data.X, data.y, "ebic", transform="logcpm")
    assert chosen.features == av.select(counts, about["y"], "ebic", transform="logcpm").features


def test_gcts_code_for_no_annotation(write):
    rows = ["id", *"abcd"], ["age", 60, -666, 50, 40], ["arm", "x", "y", "-666", "x"], ["g", 1, 2, 3, -666]
    with pytest.warns(av.DataWarning):
        data = av.read_data(write("#1.3\n1\t4\t0\t2\n" + tabbed(*rows)), "age", keep="arm", drop_incomplete=True)
    assert (data.y.tolist(), data.X["g"].tolist()) == ([60, 40], [1, -666])


@pytest.mark.parametrize("odd", ["height: 5'6\"", "note: a\rb", "note: a\r\n\nb", 'note: "a"\tb', "note: a\r"])
def test_geos_values_are_not_escaped(write, odd):
    def row(key, *values):
        return [f"!Sample_{key}", *(f'"{value}"' for value in values)]

    text = tabbed(
        row("characteristics_ch1", odd, "state: b", "state: a"),
        row("characteristics_ch1", "state: a", "", ""),
        row("description", "x", "x", "x"),
        row("description", "u", "v", "u"),
        ["!series_matrix_table_begin"],
        ["ID_REF", "A", "B", "C"],
        ["p", 1, 2, 4],
        ["!series_matrix_table_end"],
    )
    assert [av.read_data(write(text), name).y.tolist() for name in ("state", "description.1")] == [[*"aba"], [*"uvu"]]


def test_semicolons_inside_cells_may_outnumber_the_tabs(write):
    exons = ";".join(map(str, range(1, 31)))
    rows = [[f"G{k}", "chr1;" * 29 + "chr1", exons, exons, "+;" * 29 + "+", 900, k, 7, 3 * k] for k in range(5)]
    path = write(tabbed(["Geneid", "Chr", "Start", "End", "Strand", "Length", *"abc"], *rows))
    assert av.read_data(path, labels=write("id,y\na,u\nb,v\nc,u\n", "s.csv")).X["G2"].tolist() == [2, 7, 6]


def test_maxquants_decoy_column(write):
    rows = ["Protein IDs", "Intensity a", "Intensity b", "Decoy"], ["P1", 1, 2, ""], ["P2", 3, 5, "+"]
    assert av.read_data(write(tabbed(*rows)), labels=write("id,y\na,u\nb,v\n", "s.csv")).X.columns.tolist() == ["P1"]


@pytest.mark.parametrize(
    ("written", "label"), [(r"'Crohn\'s'", "Crohn's"), (r"'a \"b\", 5\%}'", 'a "b", 5%}'), (r'"a \"b\""', 'a "b"')]
)
def test_arffs_escapes(write, written, label):
    text = f"@relation r\n@attribute a real\n@attribute y {{no,{written}}}\n@data\n1,no\n2.5,{written}\n"
    assert av.read_data(write(text), "y").y.tolist() == ["no", label]


def test_a_parquet_index_of_consecutive_ids(study, write, same, tmp_path):
    ids = pd.RangeIndex(1001, 1061, name="sample_id")
    study.X.set_axis(ids).to_parquet(tmp_path / "x")
    same(av.read_data(tmp_path / "x", labels=write(study.y.set_axis(ids)[::-1].to_csv())))


@pytest.mark.parametrize("kind", [np.int32, np.uint8, bool])
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_anndata_of_whole_numbers(study, kind, form):
    values = (study.X.to_numpy() * 9 % 4).astype(int).astype(kind)
    parts = {"X": form(values), "obs": study.y.to_frame(), "var": study.X.T[[]], "layers": {}}
    np.testing.assert_array_equal(av.read_data(type("AnnData", (), parts), "class").X, values)


def test_compressed_binary_files(study, write, same, tmp_path):
    table = study.X.join(study.y)
    table.to_excel(tmp_path / "t.xlsx")
    table.to_parquet(tmp_path / "t.parquet")
    table.to_csv(tmp_path / "t.csv")
    rscript('d <- read.csv("t.csv"); saveRDS(d, "t.rds"); save(d, file = "t.rda", compress = "xz")', cwd=tmp_path)
    for name in ("t.xlsx", "t.parquet", "t.rds", "t.rda"):
        same(av.read_data(write(gzip.compress((tmp_path / name).read_bytes()), f"{name}.gz"), "class"))
    stored = ROOT / "tests/stored/cells.h5ad"
    plain, packed = (av.read_data(path, "state") for path in (stored, write(gzip.compress(stored.read_bytes()))))
    assert packed.X.equals(plain.X)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    rscript(
        """x <- matrix(c(1.5, 7, 3, 2, 9, 4, 4, 1), 4); y <- factor(c("b", "a", "b", "a"));
        os <- survival::Surv(c(5, 3, 8, 1), c(1, 0, 1, 1));
        saveRDS(list(x = x, y = y, w = 4:1), "list"); saveRDS(list(x = t(x), y = y), "turned");
        saveRDS(list(x = as.data.frame(x), y = y), "frame"); save(x, y, file = "loose");
        saveRDS(list(x = Matrix::Matrix(x, sparse = TRUE), y = y), "sparse");
        saveRDS(list(x = x, y = y[-1]), "short");
        saveRDS(list(x = x, y = os), "surv"); saveRDS(list(x = x, y = unclass(os)[, 1:2]), "cox");
        d <- as.data.frame(x); d$y <- os; saveRDS(d, "column");
        if (requireNamespace("SummarizedExperiment", quietly = TRUE)) {
          about <- S4Vectors::DataFrame(k = 1:4); about$y <- os;
          saveRDS(SummarizedExperiment::SummarizedExperiment(list(t(x)), colData = about), "experiment")
        };
        bits <- as.raw(c(5, 0, 0, 0, 1, 0, 0, 0, 254, rep(255, 7), rep(0, 7), 128, 0, 0, 0, 128, 0, 0, 0, 0));
        d <- data.frame(y); d$big <- structure(readBin(bits, "double", 4, endian = "little"), class = "integer64");
        saveRDS(d, "integer64")""",
        cwd=folder,
    )
    return folder


class TestRObjects:
    @pytest.mark.parametrize("name", ["list", "turned", "frame", "loose", "sparse"])
    def test_a_list_of_x_and_y(self, saved, name):
        data = av.read_data(saved / name)
        assert (data.X.to_dict("list"), data.y.tolist()) == ({"V1": [1.5, 7, 3, 2], "V2": [9, 4, 4, 1]}, [*"baba"])

    def test_its_other_parts(self, saved):
        assert av.read_data(saved / "list", weights="w").weights.tolist() == [4, 3, 2, 1]
        with pytest.raises(av.InputError, match="x is 4 by 2, but its y has 3"):
            av.read_data(saved / "short")

    @pytest.mark.parametrize(
        ("name", "target"),
        [
            ("surv", None),
            ("cox", None),
            ("column", "y"),
            pytest.param("experiment", "y", marks=pytest.mark.bioconductor("SummarizedExperiment")),
        ],
    )
    def test_survival(self, saved, name, target):
        data = av.read_data(saved / name, target)
        assert (data.y.to_numpy().tolist(), data.X.shape) == ([[5, 1], [3, 0], [8, 1], [1, 1]], (4, 2))

    def test_integer64(self, saved):
        big = av.read_data(saved / "integer64", "y", allow_missing=True).X["big"]
        np.testing.assert_array_equal(big, [2**32 + 5, -2, np.nan, 2**31])
