"""Public cohorts and proteomics reports, as they are downloaded."""

import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

from ..helpers import rscript

PATIENTS = [f"TCGA-AB-{k:04}" for k in range(60)]
TUMOURS = {"sample_type": "Primary Tumor"}


def tsv(table, **options):
    return table.to_csv(sep="\t", **{"index": False} | options)


@pytest.fixture
def clinical(study):
    return pd.DataFrame({"patient_id": PATIENTS, "class": study.y.to_numpy(), "days": np.arange(60) * 7 % 60 + 1})


@pytest.fixture
def read(genes, write):
    """The study's genes under these sample names, the first ones again if there are more than 60."""

    def read(names, sheet, target="class", **options):
        table = genes.iloc[:, np.arange(len(names)) % 60].set_axis(names, axis=1)
        return av.read_data(write(table.to_csv()), target, write(tsv(sheet[::-1]), "s.tsv"), **options)

    return read


class TestBarcodes:
    @pytest.mark.parametrize("mark", "-.")
    @pytest.mark.parametrize(
        ("in_table", "in_sheet"),
        [("-01", ""), ("-01A-11R-A12B-07", ""), ("-01A-11R-A12B-07", "-01"), ("-01", "-01A"), ("", "-01")],
    )
    def test_match_at_the_length_they_share(self, read, clinical, same, mark, in_table, in_sheet):
        names = [f"{name}{in_table}".replace("-", mark) for name in PATIENTS]
        assert "barcode" in str(same(read(names, clinical.assign(patient_id=clinical["patient_id"] + in_sheet))))

    def test_a_tumour_never_matches_normal_tissue(self, read, clinical):
        sheet = clinical.assign(sample=[f"{name}-{'11' if k < 5 else '01'}" for k, name in enumerate(PATIENTS)])
        with pytest.warns(av.DataWarning, match="Left out"):
            assert len(read([f"{name}-01A" for name in PATIENTS], sheet).y) == 55

    def test_one_cohort_from_a_table_of_many(self, read, clinical, same):
        with pytest.warns(av.DataWarning, match="Left out"):
            same(read([f"TCGA-AB-{k:04}-01A-11R" for k in range(900)], clinical))

    def test_samples_of_one_patient(self, read, clinical, same):
        names = [f"{name}-01A" for name in PATIENTS] + ["TCGA-AB-0000-11A", "TCGA-AB-0001-01B"]
        sheet = clinical.assign(dead=[0, 1] * 30, sample_type="Primary")
        with pytest.warns(av.DataWarning, match="2 patients .*--where 'sample_type=Primary Tumor' --where aliquot=1"):
            read(names, sheet, "dead", time="days")
        with pytest.warns(av.DataWarning, match="2 patients .*1 samples are normal"):
            read(names, sheet)
        same(read(names, sheet, where=TUMOURS | {"aliquot": 1}))
        assert read(names, sheet, "sample_type", where={"aliquot": 1}).y.value_counts().tolist() == [60, 1]

    def test_a_sheet_of_samples_for_a_table_of_patients(self, read, clinical, same):
        tumours = clinical.assign(patient_id=clinical["patient_id"] + "-01", **TUMOURS)
        normal = clinical.assign(patient_id=clinical["patient_id"] + "-11", sample_type="Normal", **{"class": "none"})
        with pytest.raises(av.InputError, match="differ in 'class'"):
            read(PATIENTS, pd.concat([tumours, normal]))
        same(read(PATIENTS, pd.concat([tumours, normal]), where=TUMOURS))


class TestRepeatedRows:
    @pytest.mark.parametrize("ids", [PATIENTS, [str(k) for k in range(1001, 1061)]])
    def test_count_once_if_they_agree(self, read, clinical, same, ids):
        clinical["patient_id"] = ids
        sheet = pd.concat([clinical.assign(treatment="drug"), clinical.assign(treatment="radiation", days="'--")])
        assert "several rows for 60" in str(same(read(ids, sheet)))
        assert read(ids, sheet, keep="days").X["days"].tolist() == clinical["days"].tolist()
        with pytest.raises(av.InputError, match=r"more than once in s.tsv, and rows \d+ and \d+ differ in 'treatment'"):
            read(ids, sheet, keep="treatment")

    def test_halves_are_not_put_together(self, read, clinical):
        sheet = pd.concat([clinical.assign(days=np.nan), clinical.assign(**{"class": ""})])
        with pytest.raises(av.InputError, match="more than once"):
            read(PATIENTS, sheet, keep="days")


def test_a_cbioportal_study(study, genes, write, cli, tmp_path):
    samples, patients = [f"tumour_{900 - k}" for k in range(60)], [f"P-{k:04}" for k in range(60)]
    table = genes.set_axis(samples, axis=1).reset_index(names="Hugo_Symbol")
    table.insert(1, "Entrez_Gene_Id", np.arange(12) * 3 + 100)
    table.loc[0, "Hugo_Symbol"] = ""
    dead, months = np.arange(60) % 4 > 0, (np.exp(12 - study.X["g0"]) - 2).clip(0).round(2).to_numpy()
    months = months + np.random.default_rng(0).exponential(3, 60).round(2) * (months > 0)
    status = np.where(dead, "1:DECEASED", "0:LIVING")

    def sheet(name, **columns):
        kinds = "\t".join(["STRING"] * len(columns))
        about = "".join(f"#{line}\n" for line in (kinds.lower(), kinds.title(), kinds, kinds.replace("STRING", "1")))
        return write(about + tsv(pd.DataFrame(columns)[::-1]), name)

    outcomes = sheet("data_clinical_patient.txt", PATIENT_ID=patients, OS_STATUS=status, OS_MONTHS=months)
    ids, path = sheet("data_clinical_sample.txt", PATIENT_ID=patients, SAMPLE_ID=samples), write(tsv(table), "mrna.txt")
    flags = "--labels", outcomes, "--family", "cox", "--time", "OS_MONTHS", "--target", "OS_STATUS"
    assert "--id-sheet" in cli("select", path, *flags).err
    assert "a cBioPortal study" in cli("select", tmp_path, *flags).err
    assert cli("select", path, *flags, "--id-sheet", ids).status == 0
    data = av.read_data(path, "OS_STATUS", outcomes, time="OS_MONTHS", id_sheet=ids)
    assert (data.y["OS_STATUS"].tolist(), data.X.columns[:2].tolist()) == (dead.tolist(), ["100", "g1"])


class TestProteins:
    @pytest.fixture
    def check(self, study):
        def check(data, gaps=()):
            expected = study.X.to_numpy().copy()
            for place in gaps:
                expected[place] = np.nan
            np.testing.assert_array_equal(data.X, expected)
            assert data.symbols.to_dict() == {f"Q{j}": f"g{j}" for j in range(12)}
            assert data.y.tolist() == study.y.tolist()
            return str(data)

        return check

    @pytest.fixture
    def long(self, study):
        table = study.X.rename_axis(index="run", columns="gene").stack().rename("value").reset_index()
        return table.assign(protein=table["gene"].str.replace("g", "Q"))

    @pytest.mark.parametrize("run", ["D:\\study\\{}.raw", "/data/{}.d", "{}.mzML", "{}.raw.dia"])
    def test_diann_matrix(self, genes, write, labels, check, run):
        ids = [f"Q{j}" for j in range(12)]
        about = {"Protein.Group": ids, "Protein.Ids": ids, "Genes": genes.index, "N.Sequences": np.arange(12) % 5}
        table = pd.DataFrame(about).join(genes.rename(columns=run.format).reset_index(drop=True))
        check(av.read_data(write(tsv(table)), labels=labels))

    def test_diann_report(self, long, write, labels, check):
        long = long.set_axis(["Run", "Genes", "PG.MaxLFQ", "Protein.Group"], axis=1)
        long.loc[1, "PG.MaxLFQ"] = 0
        path = write(tsv(pd.concat([long.assign(**{"Precursor.Id": long["Genes"] + charge}) for charge in "23"])))
        with pytest.warns(av.DataWarning, match="q-value"):
            check(av.read_data(path, labels=labels, allow_missing=True), [(0, 1)])

    @pytest.mark.parametrize("column", ["[{k}] {run}.raw.{kind}", "X.{k}..{run}.htrms.{kind}", "[{k}] {run}.{kind}"])
    def test_spectronaut_pivot(self, genes, write, labels, check, column):
        table = {"PG.ProteinGroups": [f"Q{j}" for j in range(12)], "PG.Genes": genes.index}
        for kind, values in {"PG.IBAQ": 2 * genes, "PG.Quantity": genes}.items():
            table |= {column.format(k=k, run=run, kind=kind): values[run].tolist() for k, run in enumerate(genes, 1)}
        table = pd.DataFrame(table, dtype=object)
        table.iloc[2, -1] = " Filtered"
        table.loc[12] = ["Total", "", *[1000] * 60, None, *[1000] * 59]
        path = write(tsv(table))
        check(av.read_data(path, labels=labels, allow_missing=True), [(59, 2)])
        assert av.read_data(path, labels=labels, layer="PG.IBAQ").X.iloc[0, 0] == 2 * genes.iloc[0, 0]

    def test_spectronaut_long(self, long, write, labels, check):
        long = long.set_axis(["R.FileName", "PG.Genes", "PG.Quantity", "PG.ProteinGroups"], axis=1).astype(object)
        long.loc[13, "PG.Quantity"] = "Filtered"
        both = pd.concat([long, long], ignore_index=True)
        check(av.read_data(write(tsv(both)), labels=labels, allow_missing=True), [(1, 1)])
        both.loc[0, "PG.Quantity"] = 1
        with pytest.raises(av.InputError, match="repeats 'Q0' for sample 'P00'"):
            av.read_data(write(tsv(both)), labels=labels)

    @pytest.mark.parametrize("typed", [True, False])
    def test_olink_long(self, long, write, labels, check, typed):
        long = long.set_axis(["SampleID", "Assay", "NPX", "OlinkID"], axis=1)
        long = long.assign(SampleType="SAMPLE", AssayType="assay", Count=np.arange(720) % 97, SampleQC="PASS")
        long.loc[30, "SampleQC"] = "WARN"
        control = long[:12].assign(SampleID="SC1" if typed else "CONTROL_SAMPLE_AS 1", SampleType="SAMPLE_CONTROL")
        internal = long[::12].assign(OlinkID="Q99", Assay="Extension control 1", AssayType="ext_ctrl")
        table = pd.concat([control, long, internal, control]).drop(columns=[] if typed else "SampleType")
        with pytest.warns(av.DataWarning, match="flags them: 'P02'"):
            said = check(av.read_data(write(table.to_csv(sep=";", index=False)), labels=labels))
        assert "control assays: 'Extension control 1'" in said

    def test_olink_wide(self, study, tmp_path, labels):
        top = [
            ["Project", "NPX Signature 1.8"],
            ["NPX data"],
            ["Panel", *["Olink Target 96 Inflammation(v.3024)"] * 15],
            ["Assay", *study.X, "Plate ID", "QC Warning", "QC Deviation from median"],
            ["Uniprot ID", *(f"Q{j}" for j in range(12)), None, None, "Inc Ctrl"],
            ["OlinkID", *(f"OID{j:05}" for j in range(12))],
            [],
        ]
        rows = [[name, *row, "plate1", "Pass", 0.02] for name, row in study.X.iterrows()]
        bottom = [["CONTROL_SAMPLE", *rows[0][1:]], [], ["LOD", *[0.5] * 12], ["Missing Data freq.", *["2%"] * 12]]
        pd.DataFrame(map(pd.Series, top + rows + bottom)).to_excel(tmp_path / "npx.xlsx", header=False, index=False)
        data = av.read_data(tmp_path / "npx.xlsx", labels=labels, where={"QC Warning": "Pass"})
        assert data.X.set_axis(data.symbols.tolist(), axis=1).equals(study.X)
        assert "Left out" not in str(data)


class TestOtherFormats:
    @pytest.mark.parametrize("version", [114, 118])
    def test_stata(self, study, genes, write, tmp_path, version):
        study.y.to_frame("y").to_stata(tmp_path / "sheet", version=version)
        with pytest.raises(av.InputError, match=r"a Stata file.*read_dta"):
            av.read_data(write(genes.to_csv()), "y", tmp_path / "sheet")

    @pytest.mark.parametrize(
        ("start", "name"),
        [
            (b"$FL2@(#) IBM SPSS STATISTICS\0", "SPSS"),
            (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "SAS"),
            (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "SAS"),
            (b"%%MatrixMarket matrix coordinate integer general\n3 2 1\n1 1 4\n", "10x"),
        ],
    )
    def test_are_named(self, write, start, name):
        with pytest.raises(av.InputError, match=name):
            av.read_data(write(start), "y")

    def test_cell_rangers_folder_and_h5(self, write, tmp_path):
        with pytest.importorskip("h5py").File(tmp_path / "x.h5", "w") as file:
            file["matrix/barcodes"] = [b"AAAC-1"]
        write("", "matrix.mtx.gz")
        for path in (tmp_path, tmp_path / "x.h5"):
            with pytest.raises(av.InputError, match=r"10x.*\.h5ad"):
                av.read_data(path, "y")

    def test_archives(self, tmp_path):
        with tarfile.open(tmp_path / "a", "w:gz") as tar, zipfile.ZipFile(tmp_path / "b", "w") as archive:
            tar.addfile(tarfile.TarInfo("MANIFEST.txt"), io.BytesIO())
            archive.writestr("npx.csv", "")
        for name in "ab":
            with pytest.raises(av.InputError, match=r"archive.*Unpack it"):
                av.read_data(tmp_path / name, "y")

    def test_r_files_are_known_by_content(self, tmp_path, write):
        rscript(
            'x <- data.frame(a = c(1.5, 2.5), y = c("u", "v")); saveRDS(x, "1.csv"); saveRDS(x, "2", ascii = TRUE);'
            'save(x, file = "3.txt", compress = "xz"); save(x, file = "4", ascii = TRUE); write.csv(x, "5.rds")',
            cwd=tmp_path,
        )
        assert [av.read_data(path, "y").X["a"].tolist() for path in tmp_path.iterdir()] == [[1.5, 2.5]] * 5


def test_barcodes_give_the_target_and_the_pairs_without_a_sheet(genes, write):
    names = [f"{patient}-{kind}" for patient in PATIENTS[:30] for kind in ("01", "11")]
    data = av.read_data(write(genes.set_axis(names, axis=1).to_csv()), "sample_type", strata="patient")
    assert data.y.tolist() == ["Primary Tumor", "Solid Tissue Normal"] * 30
    assert data.strata.tolist() == np.repeat(PATIENTS[:30], 2).tolist()
