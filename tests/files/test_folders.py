"""A folder with one file for each sample, as the programs that count reads leave it."""

import gzip
import hashlib
import io
import json

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

SUMMARY = "".join(f"N_{name}{{0}}\t9\t9\t9{{1}}\n" for name in ("unmapped", "multimapping", "noFeature", "ambiguous"))
GDC = (
    "# gene-model: GENCODE v36\ngene_id\tgene_name\tgene_type\tunstranded\tstranded_first\tstranded_second\t"
    "tpm_unstranded\tfpkm_unstranded\tfpkm_uq_unstranded\n" + SUMMARY.format("\t\t", "\t\t\t"),
    "{g}\t{g}A\tprotein_coding\t{n}\t1\t2\t{twice}\t0.5\t0.5\n",
    "",
)
RSEM = "length\teffective_length\texpected_count\tTPM\tFPKM"
# A header, a feature's line and a footer.
HTSEQ = "", "{g}\t{n}\n", "__no_feature\t7\n__ambiguous\t3\n"
STAR = SUMMARY.format("", ""), "{g}\t{n}\t1\t{twice}\n", ""
SALMON = "Name\tLength\tEffectiveLength\tTPM\tNumReads\n", "{g}\t900\t750.500\t{twice}\t{n}.000\n", ""
GENES = f"gene_id\ttranscript_id(s)\t{RSEM}\n", "{g}\t{g}.1,{g}.2\t900.00\t750.00\t{n}.00\t{twice}\t1.00\n", ""
ISOFORMS = f"transcript_id\tgene_id\t{RSEM}\tIsoPct\n", "{g}.1\t{g}\t900\t750.00\t{n}.00\t1.00\t1.00\t100.00\n", ""
KALLISTO = "target_id\tlength\teff_length\test_counts\ttpm\n", "{g}\t900\t750\t{n}\t{twice}\n", ""
FEATURECOUNTS = (
    "# v2\nGeneid\tChr\tStart\tEnd\tStrand\tLength\t{s}.bam\n",
    "{g}\t1;1\t5;9\t7;20\t+;+\t9\t{n}\n",
    "",
)


@pytest.fixture
def counts(study):
    return (2**study.X).round().astype(int)[22:42]


@pytest.fixture
def sheet(study, counts, write):
    return write(study.y[counts.index[::-1]].rename_axis("sample").to_csv(), "sheet.csv")


@pytest.fixture
def fill(counts, tmp_path):
    def fill(name, layout=HTSEQ):
        for s, row in counts.iterrows():
            lines = (layout[1].format(g=g, n=n, twice=2 * n) for g, n in row.items())
            text = (layout[0].format(s=s) + "".join(lines) + layout[2]).encode()
            path = tmp_path / "counts" / name.format(s=s, k=s[1:])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)
        return tmp_path / "counts"

    return fill


@pytest.fixture
def check(study, counts):
    def check(data, times=1):
        assert (data.X.columns.tolist(), data.y.tolist()) == (list(counts), study.y[counts.index].tolist())
        np.testing.assert_array_equal(data.X, times * counts)
        return data

    return check


@pytest.mark.parametrize(
    ("name", "layout", "layer"),
    [
        ("{s}.txt", HTSEQ, None),
        ("{s}.htseq.counts.gz", HTSEQ, None),
        ("{s}_trimmed_sorted.txt", HTSEQ, None),
        ("GSM1{k}_{s}_counts.txt.gz", HTSEQ, None),
        ("{s}.tsv", ("", "{g}\t{g}A\t{n}\n", "__no_feature\t\t7\n"), None),
        ("{s}.csv", ("gene,{s}\n", "{g},{n}\n", ""), None),
        ("{s}ReadsPerGene.out.tab", STAR, "4"),
        ("{s}/ReadsPerGene.out.tab", STAR, "stranded_second"),
        ("{s}.rna_seq.augmented_star_gene_counts.tsv", GDC, "tpm_unstranded"),
        ("{s}.genes.results", GENES, "TPM"),
        ("{s}_quant/quant.sf", SALMON, "tpm"),
        ("{s}/kallisto/abundance.tsv.gz", KALLISTO, "tpm"),
        ("{s}.featureCounts.txt", FEATURECOUNTS, None),
    ],
)
def test_programs(fill, sheet, check, name, layout, layer):
    check(av.read_data(fill(name, layout), labels=sheet))
    if layer:
        check(av.read_data(fill(name, layout), labels=sheet, layer=layer), times=2)


def test_other_files_are_named_and_passed_over(fill, sheet, check):
    folder = fill("{s}.txt")
    (folder / "P22.bam").write_bytes(gzip.compress(b"BAM\1\0\0\0"))
    (folder / "README.txt").write_text("Counts of the pilot.\nAsk before use.\n")
    (folder / "ages.txt").write_text("sample\tage\nP22\t50\nP23\t61\n")
    assert "'P22.bam', 'README.txt', 'ages.txt'" in str(check(av.read_data(folder, labels=sheet)))


def test_genes_come_before_transcripts(fill, sheet, check):
    fill("{s}.isoforms.results", ISOFORMS)
    folder = fill("{s}.genes.results", GENES)
    check(av.read_data(folder, labels=sheet))
    assert av.read_data(folder, labels=sheet, files="*.isoforms.results").X.columns[0] == "g0.1"


def test_two_kinds_are_never_mixed(fill, sheet, check):
    fill("{s}.FPKM.txt", ("", "{g}\t{twice}\n", HTSEQ[2]))
    folder = fill("{s}.htseq.counts")
    with pytest.raises(av.InputError, match=r"several kinds.*--files '\*.FPKM.txt'"):
        av.read_data(folder, labels=sheet)
    check(av.read_data(folder, labels=sheet, files="*.counts"))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace("g3\t", "g33\t"), "P30.txt differ .*P22.txt: it lacks 'g3', and also has 'g33'"),
        (lambda text: text.partition("g7")[0], "P30.txt differ .* lacks 'g7'"),
        (lambda text: text.replace("g5\t", "g5\tx"), "row 6.*P30.txt is not a number"),
        (lambda text: text.replace("\t", "\tx"), "P30.txt has the features of .* but not its columns"),
        (lambda text: "", "P30.txt is empty"),
    ],
)
def test_a_file_that_differs_is_refused_by_name(fill, sheet, spoil, message):
    path = fill("{s}.txt") / "P30.txt"
    path.write_text(spoil(path.read_text()))
    with pytest.raises(av.InputError, match=message):
        av.read_data(path.parent, labels=sheet)


def test_the_order_of_features_may_differ(fill, sheet, check):
    path = fill("{s}.txt") / "P30.txt"
    path.write_text("".join(path.read_text().splitlines(keepends=True)[::-1]))
    check(av.read_data(path.parent, labels=sheet))


def test_mistakes(fill, sheet, tmp_path):
    (tmp_path / "none").mkdir()
    folder = fill("{s}.tsv", ("gene\treads\trpkm\n", "{g}\t{n}\t{twice}\n", ""))
    for path, options, message in [
        (tmp_path / "none", {}, "It holds nothing"),
        (folder, {}, "Name one with --layer: 'reads', 'rpkm'"),
        (folder, {"layer": "tpm"}, "'tpm' is no column"),
        (folder, {"labels": folder}, "Give the sample sheet in it"),
        (sheet, {"files": "*"}, "no folder"),
    ]:
        with pytest.raises(av.InputError, match=message):
            av.read_data(path, **{"labels": sheet} | options)


def test_one_name_in_two_subfolders_is_two_samples(fill, sheet):
    fill("normal/{s}.txt")
    folder = fill("tumour/{s}.txt")
    assert av.read_data(folder, "folder").y[["normal/P22", "tumour/P22"]].tolist() == ["normal", "tumour"]
    with pytest.raises(av.InputError, match=r"'normal', 'tumour'.*--where kind_of_value=normal"):
        av.read_data(folder, labels=sheet)
    assert av.read_data(folder, labels=sheet, where="kind_of_value=normal").X.shape[0] == 20


def test_a_download_from_the_gdc(study, counts, fill, write, check):
    folder = fill("f{k}-aa/{k}-bb.rna_seq.augmented_star_gene_counts.tsv", GDC)
    (folder / "MANIFEST.txt").write_text("id\tfilename\tmd5\tsize\nf22-aa\tx\t0a\t42\nf23-aa\ty\t0b\t43\n")
    numbers = pd.Series(counts.index.str[1:])
    cases = "TCGA-AB-00" + numbers
    files = {"File ID": "f" + numbers + "-aa", "File Name": numbers + "-bb.rna_seq.augmented_star_gene_counts.tsv"}
    files = pd.DataFrame(files | {"Case ID": cases, "Sample ID": cases + "-01A", "Sample Type": ["a", "b"] * 10})
    ids = write(files[::-1].to_csv(sep="\t", index=False), "gdc_sample_sheet.2025-01-01.tsv")
    rows = pd.DataFrame({"cases.submitter_id": cases, "class": study.y[counts.index].to_numpy(), "days": "'--"})
    clinical = write(pd.concat([rows.assign(treatment=kind) for kind in "xy"]).to_csv(sep="\t", index=False), "c.tsv")
    assert av.read_data(folder, "Sample Type", ids).y.to_dict() == dict(files.iloc[:, 3:].to_numpy())
    data = check(av.read_data(folder, "class", clinical, id_sheet=ids, where={"sample_type": "Primary Tumor"}))
    assert (data.X.index[0], data.symbols["g0"]) == ("TCGA-AB-0022-01A", "g0A")
    files.loc[1, ["Case ID", "Sample ID"]] = files.loc[0, ["Case ID", "Sample ID"]]
    files.to_csv(folder / ids.name, sep="\t", index=False)
    with pytest.warns(av.DataWarning) as caught:
        assert av.read_data(folder, "class", clinical).X.index[1] == "TCGA-AB-0022-01A (2)"
    assert "1 patients have more than one sample" in str(caught[-1].message)


def test_every_command_takes_a_folder(fill, sheet, cli, tmp_path):
    folder, model, page = fill("{s}/abundance.tsv", KALLISTO), tmp_path / "m.json", tmp_path / "r.html"
    data = folder, "--labels", sheet, "--transform", "log2"
    assert cli("select", *data, "--save", model).status == 0
    assert json.loads(cli("univariate", *data, "--json").out)[0]["feature"] in ("g0", "g1")
    assert json.loads(cli("validate", model, *data[:3], "--json").out)["auc"] > 0.9
    every, one = (
        pd.read_csv(io.StringIO(cli("predict", model, x).out)) for x in (folder, folder / "P22/abundance.tsv")
    )
    pd.testing.assert_frame_equal(one, every[:1])
    assert "it is an input" in cli("select", *data, "--out", folder / "P22/abundance.tsv").err
    assert cli("report", *data, "--holdout", 2, "--repeats", 1, "--out", page).status == 0
    sums = {path.relative_to(folder): hashlib.sha256(path.read_bytes()) for path in sorted(folder.glob("*/*"))}
    listing = "".join(f"{digest.hexdigest()}  {name}\n" for name, digest in sums.items())
    assert f"counts: {hashlib.sha256(listing.encode()).hexdigest()}" in page.read_text()
