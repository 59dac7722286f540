"""Loading the data sets, and installing them from a loopback server."""

import functools
import hashlib
import os
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av._r.install import find_r

from ..helpers import python, rscript, run

MELANOMA = b'"Stage","6646.30"\n1,0.5\n4,1.5\n'


@pytest.mark.parametrize(
    ("name", "shape", "counts"),
    [
        ("golub", (72, 7129), {"ALL": 47, "AML": 25}),
        ("golub_train", (38, 7129), {"ALL": 27, "AML": 11}),
        ("golub_test", (34, 7129), {"ALL": 20, "AML": 14}),
        ("golub_filtered", (72, 3571), {"ALL": 47, "AML": 25}),
        ("melanoma", (205, 500), {1: 101, 4: 104}),
        ("golub_multtest", (38, 3051), {"ALL": 27, "AML": 11}),
    ],
)
def test_load(real, name, shape, counts):
    data = real(name)
    assert (data.X.shape, data.y.value_counts().to_dict()) == (shape, counts)
    assert data.X.index.equals(data.y.index)


def test_either_package_gives_the_same_golub_multtest(real):
    """No stack has both packages, so each is held to a digest that was found equal for the two."""
    data = real("golub_multtest")
    text = data.X.join(data.y).to_csv(lineterminator="\n", float_format="%.17g")
    assert (
        hashlib.sha256(text.encode()).hexdigest() == "b9bdc6c4a75b1b8841f14f97cfa93c9fa3150d20eeb91a6a6ea3f8b0f95bfbf5"
    )
    assert (data.y.cat.categories.tolist(), data.symbols) == (["ALL", "AML"], None)


@pytest.mark.bioconductor("Biobase")
@pytest.mark.parametrize("storage", ["lockedEnvironment", "list"])
def test_an_expression_sets_slots_hold_what_biobase_gives(tmp_path, storage):
    rscript(
        f"""library(Biobase); data(sample.ExpressionSet); set <- sample.ExpressionSet[9:1, 5:2];
        storageMode(set) <- "{storage}"; saveRDS(set, "set.rds");
        write.csv(t(assayDataElement(set, "se.exprs")), "values.csv"); write.csv(pData(set), "samples.csv")""",
        cwd=tmp_path,
    )
    data = av.read_data(tmp_path / "set.rds", "type", layer="se.exprs")
    pd.testing.assert_frame_equal(data.X, pd.read_csv(tmp_path / "values.csv", index_col=0), check_names=False)
    assert data.y.tolist() == pd.read_csv(tmp_path / "samples.csv")["type"].tolist()


def test_the_demo_finds_golubs_genes(cli):
    out = cli("select", "--dataset", "golub_multtest").out
    assert "M27891_at" in out  # cystatin C
    assert "X95735_at" in out  # zyxin


@pytest.mark.parametrize("name", ["melanoma", "golub_multtest"])
def test_keep_takes_a_feature_and_refuses_an_unknown_name(real, cli, name):
    X = real(name).X
    assert av.datasets.load(name, keep=X.columns[3]).X.equals(X)
    assert X.columns[3] in cli("select", "--dataset", name, "--unpenalized", X.columns[3]).out
    refused = cli("select", "--dataset", name, "--keep", "age")
    assert refused.status
    assert "'age'" in refused.err


@pytest.mark.bioconductor("Biobase")
def test_from_r():
    data = av.datasets.from_r("Biobase", "sample.ExpressionSet", target="type")
    assert data.X.shape == (26, 500)
    assert data.X.loc["B", "AFFX-MurIL2_at"] == pytest.approx(85.7533)
    for arguments, message in [
        (("Biobase", "sample.ExpressionSet", "kind"), "'sex', 'type', 'score'"),
        (("Biobase", "nothing", "type"), "no data set named nothing"),
        (("datasets", "iris", "Species"), "not an ExpressionSet"),
        (("noSuchPackage", "x", "y"), r'BiocManager::install\("noSuchPackage"\)'),
    ]:
        with pytest.raises(av.InputError, match=message):
            av.datasets.from_r(*arguments)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves tmp_path/www, on a machine that has no data yet."""
    (tmp_path / "www").mkdir()
    monkeypatch.delenv("RGLMNET_AV_DATA", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path / "www")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}"
        httpd.shutdown()


@pytest.mark.usefixtures("server")
def test_a_missing_or_altered_data_set_is_never_substituted(tmp_path, monkeypatch):
    with pytest.raises(av.DatasetNotFoundError, match="rglmnet-av datasets --install"):
        av.datasets.load("melanoma")
    (tmp_path / "mass-spec500peaks.csv").write_bytes(MELANOMA)
    monkeypatch.setenv("RGLMNET_AV_DATA", str(tmp_path))
    with pytest.raises(av.InputError, match="checksum"):
        av.datasets.load("melanoma")


@pytest.mark.bioconductor("Biobase")
def test_install_with_biocmanager_and_a_checksum(server, tmp_path):
    (tmp_path / "library").mkdir()
    rscript(
        """make <- function(name, version, sets = NULL, column = NULL) {
          dir.create(file.path(name, if (length(sets)) "data" else ""), recursive = TRUE);
          write.dcf(list(Package = name, Version = version, Title = "T", Description = "D.", License = "MIT",
                         Author = "T", Maintainer = "T <t@example.org>"), file.path(name, "DESCRIPTION"));
          file.create(file.path(name, "NAMESPACE"));
          for (set in sets) {
            pheno <- Biobase::AnnotatedDataFrame(setNames(data.frame(factor(c("ALL", "AML"))), column));
            assign(set, Biobase::ExpressionSet(matrix(1:6, 3), pheno));
            save(list = set, file = file.path(name, "data", paste0(set, ".rda")))
          };
          tar(file.path(repository, paste0(name, "_", version, ".tar.gz")), name, "gzip")
        };
        repository <- "www/packages/3.16/data/experiment/src/contrib"; dir.create(repository, recursive = TRUE);
        make("BiocVersion", "3.16.0"); make("cancerclass", "1.0", "GOLUB1", "class");
        make("golubEsets", "1.0", c("Golub_Merge", "Golub_Train", "Golub_Test"), "ALL.AML");
        tools::write_PACKAGES(repository)""",
        cwd=tmp_path,
    )
    (tmp_path / "profile").write_text(
        f'options(BioC_mirror = "{server}", repos = c(CRAN = "{server}"),\n'
        f'        BIOCONDUCTOR_CONFIG_FILE = "{server}/config.yaml")\n'
    )
    r = av.fit_path([[0], [1], [2], [3]], [0, 1, 0, 1]).versions["R"].rpartition(".")[0]
    (tmp_path / "www/config.yaml").write_text(
        'release_version: "3.16"\ndevel_version: "3.17"\n'
        f'r_ver_for_bioc_ver:\n  "3.15": "4.0"\n  "3.16": "{r}"\n  "3.17": "9.0"\nend: 1\n'
    )
    (tmp_path / "www/good.csv").write_bytes(MELANOMA)
    (tmp_path / "www/bad.csv").write_bytes(MELANOMA + b"1,2\n")
    done = python(
        f"""
        import rglmnet_av as av
        from rglmnet_av._cli import main
        av.datasets._MELANOMA_SHA256 = "{hashlib.sha256(MELANOMA).hexdigest()}"
        av.datasets._MELANOMA_URL = "{server}/bad.csv"
        assert main(["datasets", "--install"]) == 2
        assert not list(av.datasets._cache().iterdir())
        av.datasets._MELANOMA_URL = "{server}/good.csv"
        assert main(["datasets", "--install"]) == 0
        for name in ("golub", "golub_test", "golub_filtered"):
            assert av.datasets.load(name).X.to_numpy().tolist() == [[1, 2, 3], [4, 5, 6]]
        assert av.datasets.load("melanoma").X.columns.tolist() == ["6646.30"]
        """,
        env=os.environ | {"R_LIBS": str(tmp_path / "library"), "R_PROFILE_USER": str(tmp_path / "profile")},
    )
    assert "SHA256" in done.stderr
    assert "missing" not in done.stdout


@pytest.mark.bioconductor("Biobase")
def test_a_data_set_that_is_a_script_with_odd_phenotypes(tmp_path):
    package = tmp_path / "scripted"
    (package / "data").mkdir(parents=True)
    (package / "NAMESPACE").touch()
    (package / "DESCRIPTION").write_text("Package: scripted\nVersion: 1.0\nTitle: T\nDescription: D.\nLicense: MIT\n")
    (package / "data/odd.R").write_text(
        """pheno <- data.frame(class = addNA(factor(c("a", "b", "a", "b"))), site = addNA(factor(c("x", NA, "y", "x"))),
                               day = as.Date("2020-01-01") + 1:4)
        pheno$age <- scale(c(as.numeric("unknown"), 2:4)); pheno$pair <- cbind(u = 1:4, v = 4:1)
        pheno$notes <- list(1, c("p", "q"), NULL, sum); pheno$inner <- data.frame(k = 1:4, l = letters[1:4])
        odd <- Biobase::ExpressionSet(matrix(rev(head(1:20, 12)), 3), Biobase::AnnotatedDataFrame(pheno))"""
    )
    (tmp_path / "library").mkdir()
    run(find_r().program("R"), "CMD", "INSTALL", "--no-test-load", "--library=library", package, cwd=tmp_path)
    python(
        """
        import rglmnet_av as av
        data = av.datasets.from_r("scripted", "odd", "class")
        assert (data.X.iloc[0].tolist(), data.y.tolist()) == ([12, 11, 10], list("abab"))
        assert av.datasets.from_r("scripted", "odd", "site").y.isna().tolist() == [False, True, False, False]
        assert av.datasets.from_r("scripted", "odd", "pair.v").y.tolist() == [4, 3, 2, 1]
        """,
        env=os.environ | {"R_LIBS": str(tmp_path / "library")},
    )


@pytest.mark.bioconductor("Biobase")
def test_from_r_takes_covariates():
    data = av.datasets.from_r("Biobase", "sample.ExpressionSet", "type", keep=["sex", "score"])
    assert data.X.loc["A", ["sex", "score"]].tolist() == ["Female", 0.75]
