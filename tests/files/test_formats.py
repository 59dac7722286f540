"""Each named format, written here as its documentation describes it."""

import gzip
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import ROOT, rscript


def tabbed(*rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def series_matrix(study, table):
    tags = [f'"disease state: {label}"' for label in study.y], [f'"age: {age}"' for age in range(20, 80)]
    tags[0][0], tags[1][0] = tags[1][0], tags[0][0]  # samples may list their tags in any order
    return (
        '!Series_title\t"A study, with commas"\n\n'
        + tabbed(["!Sample_title", *(f'"title {name}"' for name in study.y.index)])
        + tabbed(["!Sample_geo_accession", *study.y.index], *(["!Sample_characteristics_ch1", *row] for row in tags))
        + "!series_matrix_table_begin\n"
        + table.rename_axis("ID_REF").to_csv(sep="\t", quoting=2)
        + "!series_matrix_table_end\n"
    )


def test_geo_series_matrix(study, genes, write, same, labels):
    text = series_matrix(study, genes)
    path = write(gzip.compress(text.encode()))
    same(av.read_data(path, "disease state"))
    same(av.read_data(path, labels=labels))
    same(av.read_data(path, labels=write(study.y.rename(index="title {}".format).rename_axis("t").to_csv(), "t.csv")))
    assert av.read_data(path, "disease state", keep="age").X["age"].tolist() == list(range(20, 80))
    for spoilt, message in [(series_matrix(study, genes[:0]), "empty table"), (text[:-25], "incomplete")]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(write(spoilt), "disease state")
    with pytest.raises(av.InputError, match="'age', 'disease state'"):
        av.read_data(write(text), "state")


def test_geo_data_set_carries_its_symbols_into_the_output(study, genes, write, same, cli):
    subsets = "".join(
        f"^SUBSET = GDS1_{label}\n!subset_description = {label}\n!subset_type = disease state\n"
        f"!subset_sample_id = {','.join('GSM' + study.y.index[study.y == label])}\n"
        for label in ("AML", "ALL")
    )
    table = genes.add_prefix("GSM", axis=1).rename_axis("ID_REF")
    table.insert(0, "IDENTIFIER", [f"SYM{j}" for j in range(12)])
    table = table.to_csv(sep="\t")
    path = write(
        f"^DATABASE = Geo\n^DATASET = GDS1\n{subsets}#ID_REF = id\n!dataset_table_begin\n{table}!dataset_table_end\n"
    )
    assert same(av.read_data(path, "disease state")).symbols["g3"] == "SYM3"
    assert "g1   SYM1" in cli("select", path, "--target", "disease state").out


class TestGct:
    @pytest.fixture
    def gct(self, genes):
        genes.insert(0, "Description", "na")
        return "#1.2\n12\t60\n" + genes.to_csv(sep="\t")

    @pytest.mark.parametrize("codes", [("ALL", "AML"), ("0", "1"), ("1", "2"), ("a", "b")])
    def test_cls_by_name_or_number(self, gct, write, same, codes):
        cls = write("60 2 1\n# ALL AML\n" + " ".join([codes[0]] * 32 + [codes[1]] * 28), "s.cls")
        same(av.read_data(write(gct), labels=cls))

    @pytest.mark.parametrize(
        ("cls", "message"),
        [
            ("60 2 1\n# AML ALL\n" + "1 " * 32 + "0 " * 28, "programs differ"),
            ("4 2 1\n# a b\n0 0 1 1", "labels 4 samples, but .* has 60"),
            ("60 2 1\n# a b\n0 0 1 1", "counts 60 samples"),
        ],
    )
    def test_bad_cls(self, gct, write, cls, message):
        with pytest.raises(av.InputError, match=message):
            av.read_data(write(gct), labels=write(cls, "s.cls"))

    def test_a_cut_file_is_refused(self, gct, write, labels):
        with pytest.raises(av.InputError, match="counts 12 rows, but it has 11"):
            av.read_data(write(gct[: gct.index("g11")]), labels=labels)

    def test_version_3_keeps_annotations_apart(self, study, genes, write, same):
        described = [["dose", "na", "na", *range(60)], ["kind", "na", "na", *study.y]]
        rows = [[name, f"S{j}", j, *values] for j, (name, values) in enumerate(genes.iterrows())]
        path = write("#1.3\n12\t60\t2\t2\n" + tabbed(["id", "symbol", "rank", *genes], *described, *rows))
        assert same(av.read_data(path, "kind")).symbols["g2"] == "S2"
        assert av.read_data(path, "kind", keep="dose").X["dose"].tolist() == list(range(60))


@pytest.mark.filterwarnings("error")
def test_featurecounts(genes, write, same, labels):
    many = ";".join(["100"] * 80)
    rows = [[name, many, many, many, "+;+", 294, *values] for name, values in genes.iterrows()]
    header = ["Geneid", "Chr", "Start", "End", "Strand", "Length", *(f"/data/{name}.bam" for name in genes)]
    same(av.read_data(write('# Program:featureCounts v2; Command:"a" "b"\n' + tabbed(header, *rows)), labels=labels))


@pytest.mark.parametrize("name", ["__no_feature", "alignment_not_unique", "N_unmapped", "Total"])
def test_summary_rows_are_named_and_set_aside(genes, write, same, labels, name):
    genes.loc[name] = 500 + np.arange(60.0) % 7
    assert name in str(same(av.read_data(write(genes.to_csv()), labels=labels)))


@pytest.mark.filterwarnings("error")
def test_maxquant(genes, write, same, labels):
    genes.loc["P1"] = genes.loc["REV__P2"] = 1.0
    table = pd.concat(
        [(2 * genes).add_prefix("Intensity ", axis=1), genes.add_prefix("LFQ intensity ", axis=1)], axis=1
    )
    table = table.assign(**{"Intensity": 5, "Potential contaminant": [""] * 12 + ["+", ""], "id": range(14)})
    path = write(table.rename_axis("Protein IDs").to_csv(sep="\t"))
    assert "'P1', 'REV__P2'" in str(same(av.read_data(path, labels=labels)))
    assert av.read_data(path, labels=labels, layer="Intensity").X.iloc[0, 0] == 2 * genes.iloc[0, 0]


def test_plink(write):
    rows = "".join(f"F{i // 2} {i % 2} {700 + i} 0 {i % 2 + 1} {[1, 2, 2, 1, -9, 0][i]} {i % 3} 1\n" for i in range(6))
    path = write("FID IID PAT MAT SEX PHENOTYPE rs1_A rs2_G\n" + rows)
    with pytest.raises(av.InputError, match="'PHENOTYPE' is missing for row 6, 7"):
        av.read_data(path, "PHENOTYPE")
    data = av.read_data(path, "PHENOTYPE", classes=(1, 2), keep="SEX")
    assert data.X.to_dict("list") == {"rs1_A": [0, 1, 2, 0], "rs2_G": [1] * 4, "SEX": [1, 2, 1, 2]}
    assert data.y.to_dict() == {"F0_0": 1, "F0_1": 2, "F1_0": 2, "F1_1": 1}


def test_arff(write):
    text = (
        "% note\n@RELATION r\n@attribute 'a b' REAL\n@attribute c numeric\n@attribute y {well, 'ill, sadly'}\n@data\n"
    )
    data = av.read_data(write(text + "1,2,'ill, sadly'\n% note\n3, ?, well\n"), "y", allow_missing=True)
    assert data.X.fillna(-1).to_dict("list") == {"a b": [1, 3], "c": [2, -1]}
    assert (data.y.tolist(), data.y.cat.categories.tolist()) == (["ill, sadly", "well"], ["well", "ill, sadly"])
    with pytest.raises(av.InputError, match="sparse ARFF"):
        av.read_data(write(text + "{0 1, 2 well}\n"), "y")


def test_parquet(study, genes, tmp_path, same, labels):
    study.X.join(study.y).to_parquet(tmp_path / "rows")
    genes.to_parquet(tmp_path / "columns")
    assert same(av.read_data(tmp_path / "rows", "class")).X.index.tolist() == study.X.index.tolist()
    same(av.read_data(tmp_path / "columns", labels=labels))


@pytest.mark.parametrize(
    "top",
    [
        "#Sample\tclass\n#Which\tWhat\n#STRING\tSTRING\n#1\t1\nSAMPLE_ID\tCLASS\n",
        "sample-id\tclass\n#q2:types\tcategorical\n",
        "#SampleID\tclass\n#A comment on the study\n",
    ],
)
def test_comment_and_type_rows_of_a_sheet(study, genes, write, same, top):
    table = write("# Constructed from biom file\n" + genes.rename_axis("#OTU ID").to_csv(sep="\t"))
    same(av.read_data(table, "class", write(top + study.y.to_csv(sep="\t", header=False), "s.txt")))


@pytest.mark.parametrize("codes", [{}, {"ALL": 0, "AML": 1}])
def test_labels_in_a_row_under_the_header(study, genes, write, same, labels, codes):
    row = study.y.map(codes) if codes else study.y
    path = write(pd.concat([row.rename("group").to_frame().T, genes]).to_csv())
    same(av.read_data(path, labels=labels))
    data = av.read_data(path, "group")
    assert (data.X.equals(study.X), data.y.tolist()) == (True, row.tolist())


def test_h5ad_written_by_anndata():
    # Six cells and three genes: X is CSR, the layer "twice" is dense, and raw has a fourth gene.
    path, values = ROOT / "tests/stored/cells.h5ad", np.arange(18.0).reshape(6, 3) % 4
    data = av.read_data(path, "state", keep="age")
    assert data.X.dtypes.iloc[0] == pd.SparseDtype(float, 0)
    np.testing.assert_array_equal(data.X.iloc[:, :3], values)
    assert (data.y.cat.categories.tolist(), data.X["age"].tolist()) == (["well", "ill"], [5, 6, 7, 8, 9, 11])
    assert data.symbols.tolist() == ["A", "B", "C", ""]
    np.testing.assert_array_equal(av.read_data(path, "state", layer="twice").X, 2 * values)
    assert av.read_data(path, "state", layer="raw").X.shape == (6, 4)
    with pytest.raises(av.InputError, match="'X', 'twice', 'raw'"):
        av.read_data(path, "state", layer="counts")


def test_an_anndata_object_stays_sparse_beside_its_covariates(study):
    X, obs = study.X.where(study.X > 8, 0), study.y.to_frame().assign(site=list("abc") * 20)
    adata = SimpleNamespace(X=sparse.csr_matrix(X), obs=obs, var=pd.DataFrame(index=X.columns), layers={})
    data = av.read_data(adata, "class", keep="site")
    from rglmnet_av._tasks.inputs import check_inputs

    assert sparse.issparse(check_inputs(data.X, data.y, unpenalized="site").problem.design.matrix)
    chosen, dense = (av.select(given, data.y, "bic", unpenalized="site") for given in (data.X, X.join(obs["site"])))
    np.testing.assert_allclose(chosen.predict_proba(data.X), dense.predict_proba(X.join(obs)), atol=1e-6)


@pytest.mark.bioconductor("Biobase", "SummarizedExperiment", "SingleCellExperiment")
def test_bioconductor_containers(study, tmp_path, same):
    study.X.join(study.y).to_csv(tmp_path / "d.csv")
    rscript(
        """d <- read.csv("d.csv", row.names = 1); x <- t(d[1:12]);
        pheno <- data.frame("class:ch1" = d$class, row.names = rownames(d), check.names = FALSE);
        genes <- data.frame("Gene Symbol" = LETTERS[1:12], row.names = rownames(x), check.names = FALSE);
        set <- Biobase::ExpressionSet(x, Biobase::AnnotatedDataFrame(pheno), Biobase::AnnotatedDataFrame(genes));
        gse <- list(one.txt.gz = set); save(gse, file = "gse.RData"); saveRDS(list(a = set[1:2, ], b = set), "two.rds");
        saveRDS(SummarizedExperiment::SummarizedExperiment(list(x), colData = d["class"], rowData = genes), "se.rds");
        assays <- list(counts = Matrix::Matrix(x, sparse = TRUE), logcounts = log(x));
        saveRDS(SingleCellExperiment::SingleCellExperiment(assays, colData = d["class"]), "sce.rds")""",
        cwd=tmp_path,
    )
    for name, options in [("gse.RData", {}), ("two.rds", {"object": "b"}), ("se.rds", {})]:
        assert same(av.read_data(tmp_path / name, "class", **options)).symbols["g1"] == "B"
    assert isinstance(
        same(av.read_data(tmp_path / "sce.rds", "class", layer="counts")).X.dtypes.iloc[0], pd.SparseDtype
    )
    for name, message in [("two.rds", "--object"), ("sce.rds", "counts, logcounts; name one with --layer")]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(tmp_path / name, "class")
