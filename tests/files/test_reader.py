"""Files as people save them give the clean file's data, or a message that names the cause."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

from ..helpers import rscript

NAMES = ["6646.30", "NA", "SEPT2", "SEPT2", "Größe", "007", "a, b", "=1+1", "ID1", "X", "NO", "PID"]


@pytest.fixture
def table(study):
    return study.X.set_axis(NAMES, axis=1).assign(**{"class": study.y}).rename_axis("sample")


def assert_clean(data, study, names=NAMES):
    assert data.X.columns.tolist() == list(names)
    np.testing.assert_array_equal(data.X, study.X)
    assert data.y.tolist() == study.y.tolist()


SAVED = {
    "clean": lambda t: t.to_csv(),
    "no ids": lambda t: t.to_csv(index=False),
    "tabs": lambda t: t.to_csv(sep="\t"),
    "spaces": lambda t: t.to_csv(sep=" ", quoting=2, index_label=False),
    "gzip": lambda t: gzip.compress(t.to_csv().encode()),
    **{name: lambda t, name=name: t.to_csv().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "old mac lines": lambda t: t.to_csv(lineterminator="\r"),
    "decimal commas": lambda t: t.to_csv(sep=";", decimal=",", lineterminator="\r\n"),
    "quoted decimal commas": lambda t: t.to_csv(decimal=","),
    "excel's hint": lambda t: "sep=;\n" + t.to_csv(sep=";"),
    "title": lambda t: "Leukemia, by class\n\nexported today" + "," * 13 + "\n" + t.to_csv(),
    "footnote": lambda t: t.to_csv() + "\nSource: the lab\n",
    "empty rows": lambda t: t.to_csv().replace("\nP1", "\n\n,,,\nP1"),
    "trailing separator": lambda t: t.to_csv().replace("\n", ",\n"),
    "short header": lambda t: t.to_csv(index_label=False),
    "ids like comments": lambda t: t.to_csv().replace("\nP", "\n#"),
    "sloppy labels": lambda t: t.to_csv().replace(",AML", ", aml ", 3).replace(",ALL", ",All", 2),
}


@pytest.mark.parametrize("how", SAVED)
def test_saved_another_way(study, table, write, how):
    assert_clean(av.read_data(write(SAVED[how](table)), "class"), study)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("", range(60)),
        ("X", range(1, 61)),
        ("whatever", range(1000, 1600, 10)),
        ("whatever", [*range(32), *range(28)]),
        ("whatever", np.random.default_rng(0).permutation(60)),
        ("patientID", np.random.default_rng(0).integers(0, 30, 60)),
        ("Sample No.", np.random.default_rng(0).integers(0, 9999, 60)),
        ("well", [f"{i // 8}_{i % 8}" for i in range(60)]),
    ],
)
def test_identifiers_never_become_features(study, table, write, name, values):
    table.insert(3, name, values, allow_duplicates=True)
    data = av.read_data(write(table.to_csv(index=False)), "class")
    assert_clean(data, study)
    assert repr(name or "(no name)") in str(data)


def test_counts_and_ranks_are_features_and_flags_overrule(study, write):
    ranks = study.X.rank(method="first").astype(int).assign(dose=range(60), **{"class": study.y})
    path = write(ranks.to_csv())
    assert av.read_data(path, "class").X.columns.tolist() == study.X.columns.tolist()
    assert av.read_data(path, "class", keep="dose", drop=["g0"]).X.columns.tolist() == [*study.X.columns[1:], "dose"]


def test_counts_that_rise_by_chance_in_a_small_study_are_kept(write):
    counts = pd.DataFrame(np.random.default_rng(0).poisson(500, (8, 3000)) + np.repeat([0, 300], 4)[:, None])
    assert (counts.diff()[1:] > 0).all().any()
    assert av.read_data(write(counts.assign(y=list("aaaabbbb")).to_csv()), "y").X.shape == (8, 3000)


def test_thousands(write):
    assert av.read_data(write("a;y\n1.234,5;x\n2;z\n"), "y").X["a"].tolist() == [1234.5, 2]
    unclear = write('a,y\n"1,234",x\n2,z\n')
    with pytest.raises(av.InputError, match=r"1,234 may mark decimals or thousands.*--decimal"):
        av.read_data(unclear, "y")
    assert [av.read_data(unclear, "y", decimal=mark).X["a"][0] for mark in ".,"] == [1234, 1.234]


def test_another_code_page_needs_its_name(table, write):
    path = write(table.rename(columns={"Größe": "размер"}).to_csv().encode("cp1251"))
    with pytest.raises(av.InputError, match="--encoding"):
        av.read_data(path, "class")
    assert "размер" in av.read_data(path, "class", encoding="cp1251").X


def test_workbook(study, table, tmp_path):
    table = table.rename(columns={"=1+1": "sum"})
    path = tmp_path / "data.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"notes": ["read me"]}).to_excel(book, sheet_name="about")
        table.to_excel(book, sheet_name="first", startrow=2, startcol=1)
    assert_clean(av.read_data(path, "class"), study, table.columns[:-1])
    with pd.ExcelWriter(path, mode="a") as book:
        table[:40].to_excel(book, sheet_name="second")
    with pytest.raises(av.InputError, match="--sheet"):
        av.read_data(path, "class")
    assert len(av.read_data(path, "class", sheet="second").y) == 40


@pytest.mark.bioconductor("Biobase")
def test_r_files(study, tmp_path):
    study.X.join(study.y).to_csv(tmp_path / "d.csv")
    rscript(
        """d <- read.csv("d.csv", row.names = 1); saveRDS(d, "frame.rds");
        pheno <- data.frame(class = factor(d$class, c("AML", "ALL")), age = 1:60 %% 7, row.names = rownames(d));
        set <- Biobase::ExpressionSet(t(d[1:12]), Biobase::AnnotatedDataFrame(pheno)); note <- "x";
        save(set, note, file = "set.RData"); save(set, d, file = "both.rda"); saveRDS(t(d[1:12]), "matrix.rds");
        saveRDS(sum, "function.rds")""",
        cwd=tmp_path,
    )
    for name, options in [
        ("frame.rds", {}),
        ("set.RData", {}),
        ("both.rda", {"object": "d"}),
        ("matrix.rds", {"labels": tmp_path / "d.csv"}),
    ]:
        data = av.read_data(tmp_path / name, "class", **options)
        assert_clean(data, study, study.X.columns)
        assert data.X.index.tolist() == study.X.index.tolist()
    data = av.read_data(tmp_path / "set.RData", "class", keep=["age"])
    assert data.X["age"].tolist()[:3] == [1, 2, 3]
    assert data.y.cat.categories.tolist() == ["AML", "ALL"]
    (tmp_path / "junk.rds").write_text("junk")
    for name, message in [("both.rda", "--object"), ("function.rds", "not a data frame"), ("junk.rds", "damaged")]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(tmp_path / name, "class")


class TestSampleSheet:
    @pytest.fixture
    def matrix(self, table):
        return table.drop(columns="class").T.rename_axis("gene")

    @pytest.fixture
    def sheet(self, study):
        columns = {"age": np.arange(60) % 9 + 40, "sex": ["F", "M"] * 30, "class": study.y}
        return pd.DataFrame(columns).rename_axis("id").sample(frac=1, random_state=0)

    @pytest.mark.parametrize(
        "save",
        [
            lambda m: m.to_csv(sep="\t"),
            lambda m: "Expression\n" + m.to_csv(index_label=False),
            lambda m: m.reset_index().to_csv(),
            lambda m: m.assign(about="text").to_csv(),
            lambda m: m.assign(gene=m.index).to_csv(index=False),
            lambda m: m.rename(columns=str.lower).to_csv(),
            lambda m: m.T.to_csv(),
        ],
    )
    def test_samples_are_matched_by_id(self, study, matrix, sheet, write, save):
        data = av.read_data(write(save(matrix)), "class", write(sheet.reset_index().to_csv(), "sheet.csv"))
        assert_clean(data, study)

    def test_covariates_come_from_the_sheet(self, matrix, sheet, write):
        data = av.read_data(write(matrix.to_csv()), "class", write(sheet.to_csv(), "s.csv"), keep=["age", "sex"])
        assert data.X[["age", "sex"]].to_numpy().tolist() == sheet.sort_index()[["age", "sex"]].to_numpy().tolist()

    def test_a_text_covariate_may_be_in_the_table(self, matrix, sheet, write):
        table, labels = write(matrix.T.join(sheet["sex"]).to_csv()), write(sheet[["class"]].to_csv(), "s.csv")
        assert av.read_data(table, "class", labels, keep=["sex"]).X["sex"].tolist() == ["F", "M"] * 30

    def test_unmatched_samples_are_named(self, matrix, sheet, write):
        labels = write(sheet[["class"]].rename(index={"P05": "P99"}).to_csv(), "s.csv")
        with pytest.warns(av.DataWarning) as caught:
            data = av.read_data(write(matrix.to_csv()), labels=labels)
        assert [re.findall(r"P\d\d", str(warning.message)) for warning in caught] == [["P05"], ["P99"]]
        assert len(data.y) == 59

    @pytest.mark.parametrize(
        ("spoil", "message"),
        [
            (lambda s: s.rename(index="Q{}".format), "No sample ID"),
            (lambda s: s.rename(index={"P59": "P02"}), "'P02' occurs more than once"),
            (lambda s: s.assign(other=sorted(s.index)), "--id-column"),
        ],
    )
    def test_bad_sheets(self, matrix, sheet, write, spoil, message):
        with pytest.raises(av.InputError, match=message):
            av.read_data(write(matrix.to_csv()), "class", write(spoil(sheet).to_csv(), "s.csv"))

    def test_row_numbers_are_not_ids(self, matrix, sheet, write):
        numbered = write(matrix.set_axis(range(60), axis=1).to_csv())
        with pytest.raises(av.InputError, match="row numbers"):
            av.read_data(numbered, "class", write(sheet.drop(columns="age").reset_index().to_csv(), "s.csv"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b,y\n", "no rows"),
        ("a,b,z\n1,2,x\n", "'y' is not a column.*'a', 'b', 'z'"),
        ("y,b,y\n1,2,x\n", "matches 2 columns"),
        ("a,b,y\n1,2,x\n1,<3,z\n1,2,x\n", "'<3' in row 3, column 'b'.*--drop"),
        ("a,b,y\n1,2,x\n1,NA,z\n", "missing value for feature 'b' in row 3.*--drop-incomplete"),
        ("a,b,y\n1,2,x\n1,2,\n1,2,z\n", "'y' is missing for row 3"),
        ("a,b,y\n1,2,x\n1,2,3,z\n", "Row 3 .* 4 fields"),
        ("y,x,x,z,z,z\ng,1,2,3,4,5\n", "row of labels"),
        ("y,1.5,2.5\nz,3.5,4\ny,2,1.5\n", "has no header"),
        ('a,b,y\n1,2,x\n1,"2,z\n3,4,x\n', "Line 3 .*quote left open"),
        ('n,a,b,y\n"p,1,2,x\nq,1,2,z\nr",3,4,x\ns,1,1,z\n', "Line 2 .*quote left open"),
        ("a,y\nu,x\nv,z\n", "no column of numbers"),
        (gzip.compress(b"a,y\n1,x\n", mtime=0)[:-5], "damaged or incomplete"),
        (b"\x89PNG\0\0\0\0", "not a text table"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
    ],
)
def test_bad_files(write, content, message):
    with pytest.raises(av.InputError, match=message):
        av.read_data(write(content), "y")


def test_incomplete_data_can_be_dropped_aloud(write):
    with pytest.warns(av.DataWarning) as caught:
        data = av.read_data(write("a,b,y\n1,2,1\n3,,4\n5,6,NA\n"), "y", drop_incomplete=True)
    assert (data.X.to_dict("list"), data.y.tolist(), len(caught)) == ({"a": [1, 3]}, [1, 4], 2)
