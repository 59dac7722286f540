"""Finding the table in what R saved."""

import time

import pytest

import rglmnet_av as av
from tests.helpers import rscript

SAVE = """
d <- read.csv("d.csv", row.names = 1)
expr <- t(d[1:12])
meta <- data.frame(sample = rownames(d), class = d$class, age = 1:60 / 7, old = 1:60 > 30)
genes <- data.frame(probe = rownames(expr), symbol = LETTERS[1:12])
# As edgeR and limma make them, but from a package that no machine has.
s4 <- function(class, ...) asS4(structure(list(...), class = structure(class, package = "absentPackage")))
samples <- data.frame(class = d$class, lib.size = colSums(expr), norm.factors = 1, row.names = rownames(d))
dge <- s4("DGEList", counts = expr, samples = samples, genes = genes)
saveRDS(dge, "DGEList.rds")
design <- cbind(1, 1:60)
saveRDS(s4("EList", E = expr, weights = 2 * expr, design = design, targets = samples, genes = genes), "EList.rds")
saveRDS(s4("EListRaw", E = unname(expr), Eb = 2 * unname(expr), targets = samples, genes = genes), "EListRaw.rds")
saveRDS(s4("MAList", A = 2 * expr, M = expr, targets = samples, genes = genes), "MAList.rds")
saveRDS(s4("RGList", R = expr, G = 2 * expr, targets = samples), "RGList.rds")
saveRDS(s4("EList", E = expr), "bare.rds")
saveRDS(s4("EList", E = expr, targets = samples[-1, ]), "short.rds")
txi <- list(abundance = 2 * expr, counts = expr, countsFromAbundance = "no")
saveRDS(txi, "txi.rds")
saveRDS(list(note = "x", empty = list(), inner = list(NULL, list(values = expr))), "one.rds")
saveRDS(list(raw = list(counts = 2 * expr), clean = list(counts = expr), 3 * expr), "nested.rds")
saveRDS(list(counts = Matrix::Matrix(expr, sparse = TRUE), n = 1), "sparse.rds")
saveRDS(list(a = 1, b = "x"), "none.rds")
save(txi, meta, file = "txi.RData")
save(expr, meta, file = "two.RData")
wide <- as.data.frame(expr)
save(wide, meta, file = "frames.RData")
save(expr, meta, genes, file = "three.RData")
other <- transform(meta, class = rev(class))
save(expr, meta, other, file = "sheets.RData")
scores <- as.matrix(d[1:2])
save(wide, scores, file = "scores.RData")
fit <- lm(g0 ~ g1, d)
save(d, fit, file = "fit.RData")
"""


@pytest.fixture
def saved(study, tmp_path):
    study.X.join(study.y).to_csv(tmp_path / "d.csv")
    (tmp_path / "save.R").write_text(SAVE)
    rscript('source("save.R")', cwd=tmp_path)
    return tmp_path


def test_lists_of_edger_and_limma_are_read_without_their_packages(saved, study, same, labels):
    for name in ("DGEList", "EList", "EListRaw", "MAList"):
        data = same(av.read_data(saved / f"{name}.rds", "class"))
        assert data.X.index.tolist() == study.X.index.tolist()
        assert data.symbols["g1"] == "B"
    same(av.read_data(saved / "DGEList.rds", "class", object="counts"))
    same(av.read_data(saved / "DGEList.rds", "class", saved / "DGEList.rds"))
    same(av.read_data(saved / "bare.rds", "class", labels))
    same(av.read_data(saved / "RGList.rds", "class", layer="R"))
    assert av.read_data(saved / "MAList.rds", "class", layer="A").X.to_numpy() == pytest.approx(2 * study.X.to_numpy())
    for name, options, message in [
        ("RGList.rds", {}, "R, G; name one with --layer"),
        ("EList.rds", {"layer": "design"}, "E, weights; name one with --layer"),
        ("short.rds", {}, "60 samples, but 59 rows in `targets`"),
    ]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(saved / name, "class", **options)


@pytest.mark.filterwarnings("error::rglmnet_av.DataWarning")
def test_a_table_is_found_in_any_list(saved, study, same, labels):
    for name, options in [
        ("txi.rds", {"object": "counts"}),
        ("txi.rds", {"layer": "counts"}),
        ("txi.RData", {"object": "counts"}),
        ("txi.RData", {"object": "txi", "layer": "counts"}),
        ("one.rds", {}),
        ("sparse.rds", {}),
        ("nested.rds", {"object": "clean"}),
        ("nested.rds", {"object": "clean/counts"}),
        ("nested.rds", {"object": "clean$counts"}),
    ]:
        same(av.read_data(saved / name, "class", labels, **options))
    unnamed = av.read_data(saved / "nested.rds", "class", labels, object="3")
    assert unnamed.X.to_numpy() == pytest.approx(3 * study.X.to_numpy())
    for name, options, message in [
        ("txi.rds", {}, r"\(abundance, counts\); name one with --object"),
        ("txi.rds", {"object": "tpm"}, "no table named tpm; --object takes one of: abundance, counts"),
        ("nested.rds", {"object": "counts"}, r"\(raw/counts, clean/counts\)"),
        ("none.rds", {}, "no data frame or matrix, only: a, b"),
        ("scores.RData", {}, r"\(scores, wide\)"),
    ]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(saved / name, "class", labels, **options)


def test_a_fitted_model_beside_the_data_is_passed_over(saved, same):
    assert "'d' was read as the measurements" in str(same(av.read_data(saved / "fit.RData", "class")))


def test_the_sheet_may_lie_in_the_same_file(saved, same):
    def read(name, **options):
        return av.read_data(saved / name, "class", saved / name, **options)

    assert "'expr' was read as the measurements" in str(same(read("two.RData")))
    same(read("frames.RData"))
    assert "'meta' was read as the sample sheet" in str(same(read("three.RData", object="expr")))
    same(read("txi.RData", object="counts"))
    same(read("sheets.RData", object="expr", labels_object="meta"))
    for name, options, message in [
        ("sheets.RData", {"object": "expr"}, r"\(meta, other\); name one with --labels-object"),
        ("two.RData", {"labels_object": "sheet"}, "--labels-object takes one of"),
        ("txi.RData", {}, "txi/counts.*name one with --object"),
    ]:
        with pytest.raises(av.InputError, match=message):
            read(name, **options)


@pytest.mark.parametrize("rows", [4, 400])
def test_texts_and_dates_arrive_as_written(tmp_path, rows):
    from rglmnet_av._files.text.frames import columns_of
    from rglmnet_av._r.tables import from_file

    rscript(
        f"""d <- data.frame(text = c("NA", NA, "", iconv("caf\\u00e9", "UTF-8", "latin1")));
        d$day <- as.Date("2020-02-28") + c(0, NA, 1, 0);
        d$moment <- as.POSIXct("2020-02-28 23:30:05", tz = "Asia/Tokyo") + c(0, NA, 3600, 0);
        d <- d[rep(1:4, {rows // 4}), ]; d$parts <- as.POSIXlt(d$moment); saveRDS(d, "d.rds")""",
        cwd=tmp_path,
    )
    text, day, moment, parts = columns_of("d.rds", from_file(tmp_path / "d.rds"))
    assert text.texts == ["NA", "", "", "café"] * (rows // 4)
    assert day.texts[-4:] == ["2020-02-28", "", "2020-02-29", "2020-02-28"]
    assert moment.texts[-4:-1] == ["2020-02-28 23:30:05", "", "2020-02-29 00:30:05"]
    assert parts.texts == moment.texts


def test_a_long_table_of_text_is_read_about_as_fast_as_from_csv(tmp_path):
    rscript(
        """d <- expand.grid(gene = paste0("g", 1:1000), sample = paste0("s", 1:100), stringsAsFactors = FALSE);
        d$class <- rep(c("a", "b"), each = 1000); d$unit <- "ng"; d$value <- seq_len(nrow(d)) / 4;
        save(d, file = "d.rda"); write.csv(d, "d.csv", row.names = FALSE); saveRDS(d[1:4000, ], "start.rds")""",
        cwd=tmp_path,
    )
    av.read_data(tmp_path / "start.rds", "class")  # starts R
    seconds = {}
    for name in ("d.csv", "d.rda"):
        start = time.process_time()
        data = av.read_data(tmp_path / name, "class")
        seconds[name] = time.process_time() - start
        assert data.X.loc["s2", "g3"] == 1003 / 4
    assert seconds["d.rda"] < 4 * seconds["d.csv"]
