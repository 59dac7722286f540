"""Real samples and features that look like headings, summaries or annotations stay. What is unsure is never silent."""

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

from .test_structure import lines, side_by_side

pytestmark = pytest.mark.without_r

ANALYTES = ["Calcium", "Sodium", "Potassium", "Chloride", "Albumin", "Urea"]
ANALYTES += ["Glucose", "Lactate", "Insulin", "Leptin", "Iron", "Zinc"]


@pytest.fixture
def table(study):
    return study.X.join(study.y).rename_axis("id")


class TestSamples:
    @pytest.mark.parametrize("label", ["SD", "RT", "mass", "Total"])
    @pytest.mark.parametrize("rows", [slice(0, 1), slice(59, 60), slice(30, 60)])
    def test_a_group_named_like_a_summary(self, table, write, same, label, rows):
        table.insert(0, "arm", "other")
        table.iloc[rows, 0] = label
        same(av.read_data(write(table.to_csv(index=False)), "class"))

    def test_a_real_summary_is_still_set_aside(self, study, table, write, same):
        foot = study.X.agg(["mean", "std"]).set_axis(["Mean", "SD"])
        assert "'Mean', 'SD'" in str(same(av.read_data(write(pd.concat([table, foot]).to_csv()), "class")))

    def test_a_first_one_that_lacks_its_annotations(self, table, write, same):
        table.insert(0, "sex", ["", *"FM" * 29, "F"])
        table.insert(0, "smoker", ["", *["no"] * 59])
        same(av.read_data(write(table.to_csv(index=False)), "class"))

    def test_a_first_one_with_an_odd_name_and_a_gap(self, study, write):
        table = study.y.to_frame().join(study.X).rename(index={"P00": "Pilot run"})
        table.iloc[0, -1] = np.nan
        assert av.read_data(write(table.to_csv()), "class", allow_missing=True).X.shape == (60, 12)

    def test_a_last_one_without_a_label(self, study, genes, write):
        names = [first + second for first in "ABCDEFGHIJ" for second in "aeiouy"]
        text = lines(["gene", *names], ["class", *study.y[:-1], ""]) + genes.to_csv(header=False)
        with pytest.raises(av.InputError, match="'class' is missing for sample 'Jy'"):
            av.read_data(write(text), "class")

    @pytest.mark.parametrize("counter", ["S.No", "N", "order", "id"])
    def test_a_counter_of_the_sheets_rows_is_not_sought_within_names(self, study, genes, write, counter):
        sheet = pd.DataFrame({counter: range(1, 61), "sample": study.y.index, "class": study.y.to_numpy()})[::-1]
        table = genes.set_axis([f"Run_{k}" for k in range(1, 61)], axis=1)
        with pytest.raises(av.InputError, match="match only by"):
            av.read_data(write(table.to_csv()), "class", write(sheet.to_csv(index=False), "s.csv"))


class TestFeatures:
    @pytest.mark.parametrize(("name", "row"), [("Protein", 7), ("NO", 0), ("Age", 0), ("Weight", 0)])
    def test_one_that_is_named_like_a_heading(self, genes, labels, write, name, row):
        names = [name if k == row else other for k, other in enumerate(ANALYTES)]
        assert av.read_data(write(genes.set_axis(names).to_csv()), "class", labels).X.columns.tolist() == names

    def test_those_above_a_test_with_grades(self, study, genes, labels, write):
        panel = genes.set_axis(ANALYTES)
        grades = lines(["Urine protein", *["neg", "trace", "pos"] * 20])
        path = write(panel[:4].to_csv() + grades + panel[4:].to_csv(header=False))
        with pytest.warns(av.DataWarning, match="'Calcium'.*a row of text stands by them"):
            assert av.read_data(path, "class", labels).X.columns.tolist() == ANALYTES

    @pytest.mark.parametrize("row", [0, 3])
    @pytest.mark.parametrize("words", [["Low"] * 45, ["OOR <"] * 43 + ["*0.12", "*0.31"]])
    def test_one_that_is_mostly_out_of_range_is_no_heading(self, genes, labels, write, row, words):
        panel = genes.set_axis(ANALYTES).astype(object)
        panel.iloc[row, :45] = words
        with pytest.warns(av.DataWarning, match=f"more words than numbers: '{ANALYTES[row]}'"):
            assert av.read_data(write(panel.to_csv()), "class", labels).X.shape == (60, 11)

    def test_a_first_one_that_may_describe_the_samples_stays_with_a_warning(self, genes, labels, write):
        path = write(genes.set_axis(["Tumor volume", *ANALYTES[1:]]).to_csv())
        with pytest.warns(av.DataWarning, match="--drop 'Tumor volume'"):
            assert av.read_data(path, "class", labels).X.shape == (60, 12)

    def test_counts_named_like_an_id_are_never_dropped_in_silence(self, genes, labels, write):
        counts = (100 * genes.abs()).round().astype(int).set_axis(["NO", *ANALYTES[1:]])
        with pytest.warns(av.DataWarning, match="though they hold numbers.*'NO'"):
            av.read_data(write(counts.to_csv()), "class", labels)

    def test_the_only_counts_without_a_gap_are_no_ids(self, study, write):
        counts = (10_000 * study.X).round()
        counts.iloc[7, 1:] = np.nan
        assert counts["g0"].is_unique
        assert av.read_data(write(counts.join(study.y).to_csv()), "class", allow_missing=True).X.shape == (60, 12)

    def test_those_above_a_measured_target(self, study, genes, write):
        assert av.read_data(write(genes.set_axis(ANALYTES).to_csv()), "Chloride").X.shape == (60, 11)

    def test_a_first_one_without_accession_numbers(self, genes, labels, write):
        ids = {key: ["", *(f"{key}{k}" for k in range(11))] for key in ("HMDB", "KEGG")}
        table = genes.set_axis(pd.MultiIndex.from_frame(pd.DataFrame(ids | {"name": ANALYTES})))
        data = av.read_data(write(table.to_csv()), "class", labels, feature_column="name")
        assert data.X.columns.tolist() == ANALYTES

    def test_numbers_that_are_taken_for_a_heading_get_a_warning(self, study, genes, labels, write, same):
        top = lines(["gene", *study.y.index], ["osmolality", *np.linspace(1, 2, 60)], ["site", *"uv" * 30])
        with pytest.warns(av.DataWarning, match=r"though they hold numbers.*'osmolality'"):
            same(av.read_data(write(top + genes.to_csv(header=False)), "class", labels))

    def test_wavelengths_under_a_row_of_bands(self, study, labels, write):
        wavelengths = [str(400.5 + 2 * k) for k in range(12)]
        top = lines(["Band", *["a", "", "", "b", "", "", "c", "", "", "d", "", ""]], ["Spectrum", *wavelengths])
        data = av.read_data(write(top + study.X.to_csv(header=False)), "class", labels, feature_column="Spectrum")
        assert (data.X.columns.tolist(), len(data.y)) == (wavelengths, 60)

    def test_unsorted_numbers_under_a_row_of_groups_are_ids(self, genes, write):
        ids = [str(number) for number in (105, 101, 230, 117, 180, 144, 199, 132, 121, 260, 111, 170)]
        top = lines(
            ["", *[cell for group in ("ctl", "low", "high") for cell in (group, "", "", "")]], ["Cytokine", *ids]
        )
        with pytest.warns(av.DataWarning, match="span"):
            data = av.read_data(write(top + genes.iloc[:, :12].to_csv(header=False)), "row 1", classes=["ctl", "low"])
        assert (data.X.index.tolist(), data.X.shape[1]) == (ids[:8], 12)

    def test_wavelengths_under_a_title(self, study, labels, write):
        wavelengths = [str(400.5 + 2 * k) for k in range(12)]
        top = lines(["Study 4", "Exported", "by AB", "v2", "draft", *[""] * 8], ["Spectrum", *wavelengths])
        data = av.read_data(write(top + study.X.to_csv(header=False)), "class", labels)
        assert data.X.columns.tolist() == wavelengths

    def test_all_that_may_describe_the_samples_are_named(self, study, genes, write):
        about = [["Purity", *np.linspace(0.2, 0.9, 60)], ["class", *study.y], ["Batch", *[1, 2] * 30]]
        path = write(lines(["gene", *study.y.index], *about) + genes.set_axis(ANALYTES).to_csv(header=False))
        with pytest.warns(av.DataWarning, match="--drop Purity Batch;"):
            av.read_data(path, "class")

    def test_a_title_of_several_cells(self, study, write, same):
        table = study.y.to_frame().join(study.X.iloc[:, :6])
        data = av.read_data(write(lines(["Study 12", "Exported", "by AB", "v2", *[""] * 4]) + table.to_csv()), "class")
        assert data.X.equals(study.X.iloc[:, :6])

    @pytest.mark.parametrize("place", ["above", "under"])
    def test_those_without_a_unit_stay_with_a_warning(self, study, write, place):
        header, units = lines(["id", "class", "pH", "ratio", *ANALYTES[2:]]), lines([*[""] * 4, *["mg/L"] * 10])
        body = study.y.to_frame().join(study.X).to_csv(header=False)
        path = write((units + header if place == "above" else header + units) + body)
        with pytest.warns(av.DataWarning, match="--drop pH ratio"):
            assert av.read_data(path, "class").X.shape == (60, 12)

    @pytest.mark.parametrize("order", [1, -1])
    def test_a_row_of_long_names_beside_the_header(self, study, table, write, same, order):
        rows = [["id", *table.columns], ["Patient", *(f"Level of {name}" for name in table.columns)]]
        same(av.read_data(write(lines(*rows[::order]) + table.to_csv(header=False)), "class"))

    @pytest.mark.parametrize("word", ["never", "-", ">3"])
    def test_a_column_of_more_words_than_numbers_stops_nothing(self, table, write, same, word):
        path = write(table.assign(packs=[word, word, 2.5] * 20).to_csv())
        with pytest.warns(av.DataWarning, match=r"more words than numbers: 'packs'.*--missing"):
            same(av.read_data(path, "class"))
        assert av.read_data(path, "class", categorical="packs").X["packs"].nunique() == 2

    def test_a_sparse_row_of_remarks_is_not_spread(self, study, genes, write):
        remarks = [{0: "diabetes", 9: "asthma", 40: "COPD"}.get(k, "") for k in range(60)]
        top = lines(["gene", *study.y.index], ["illness", *remarks], ["class", *study.y])
        assert len(av.read_data(write(top + genes.to_csv(header=False)), "class", where="illness!=asthma").y) == 59


class TestKinds:
    def test_days_are_no_replicates(self, study, genes, labels, write, same):
        path = write(side_by_side(genes, ["{}_Day_7", "{}_Day_0"]).to_csv())
        with pytest.raises(av.InputError, match="'Day_7', 'Day_0'"):
            av.read_data(path, "class", labels, replicates="mean")
        same(av.read_data(path, "class", labels, layer="Day_7"))

    @pytest.mark.parametrize("later", ["D28", "post"])
    def test_one_that_few_samples_have_can_be_chosen(self, genes, labels, write, later):
        path = write(side_by_side(genes, ["{}_D0", "{}_" + later]).iloc[:, :70].to_csv())
        with pytest.raises(av.InputError, match=f"'D0', '{later}'"):
            av.read_data(path, "class", labels)
        with pytest.warns(av.DataWarning, match="Left out"):
            assert av.read_data(path, "class", labels, layer=later).X.min().min() > 100

    def test_two_scales_are_never_joined(self, genes, labels, write):
        table = genes.rename(columns=lambda name: f"{name}_log{2 if name < 'P30' else 10}")
        with pytest.raises(av.InputError, match="'log2', 'log10'"):
            av.read_data(write(table.to_csv()), "class", labels)

    def test_a_statistic_of_each_feature(self, study, labels, write, same):
        table = pd.concat({"mean": study.X, "std": study.X / 9}, axis=1).swaplevel(axis=1)[study.X.columns]
        path = write(table.rename_axis("sample").to_csv())
        with pytest.raises(av.InputError, match="'mean', 'std'"):
            av.read_data(path, "class", labels)
        same(av.read_data(path, "class", labels, layer="mean"))

    def test_a_column_of_kinds_in_a_long_table(self, study, labels, write, same):
        long = study.X.rename_axis("sample").reset_index().melt("sample", var_name="gene")
        path = write(pd.concat([long.assign(unit="count", value=7), long.assign(unit="TPM")]).to_csv(index=False))
        with pytest.raises(av.InputError, match="'count', 'TPM'"):
            av.read_data(path, "class", labels, replicates="mean")
        same(av.read_data(path, "class", labels, layer="TPM"))

    def test_averaging_what_differs_in_a_word_gets_a_warning(self, study, labels, write):
        table = pd.concat([study.X.assign(tissue=tissue) for tissue in ("liver", "lung")]).rename_axis("sample")
        with pytest.warns(av.DataWarning, match="differs in 'tissue'"):
            av.read_data(write(table.to_csv()), "class", labels, replicates="mean")

    def test_a_layer_that_finds_none_says_so(self, table, write):
        with pytest.warns(av.DataWarning, match="--layer did nothing"):
            av.read_data(write(table.to_csv()), "class", layer="TPM")


@pytest.mark.parametrize("text", ["gene,a,b,c\nx,AA,AB,BB\ny,AB,AA,AA\nz,BB,AB,AA\nw,AA,AA,BB\n", "id,\n,M\n,M\n,F\n"])
def test_a_table_without_numbers_is_refused(write, cli, text):
    done = cli("inspect", write(text))
    assert (done.status, "no column of numbers" in done.err) == (2, True)
