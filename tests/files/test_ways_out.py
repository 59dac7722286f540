"""Every guess has a flag that overrules it, and the advice in a message works when it is followed."""

import json
import re
import shlex
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import rscript


def numbers_in(text):
    return [float(number) for number in re.findall(r"\d+\.\d+(?:e-?\d+)?", text)]


@pytest.fixture
def table(study):
    return study.X.join(study.y).rename_axis("sample")


@pytest.fixture
def follow(cli):
    """Runs inspect, and again with the flags that its message gives where `advice` matches. Returns the clean table."""

    def follow(path, *flags, advice):
        first = cli("inspect", path, "--target", "class", *flags, "--json")
        said = first.err if first.status else " ".join(json.loads(first.out)["notes"])
        found = re.search(advice, said)
        assert found, said
        out = path.with_name("clean.csv")
        second = cli("inspect", path, "--target", "class", *flags, *shlex.split(found[0]), "--out", out)
        assert second.status == 0, second.err
        return pd.read_csv(out, index_col=0).drop(columns="class")

    return follow


class TestMissingCodes:
    @pytest.mark.parametrize("code", ["Undetermined", "No Ct", "<0.5", "< LOD", "-", "999", "-999", "-9"])
    @pytest.mark.parametrize("turned", [False, True])
    def test_the_advised_flag_makes_gaps(self, study, genes, labels, write, follow, code, turned):
        coded = study.X.astype(object)
        coded.iloc[[3, 9, 40], 2] = code
        path = write((coded.T if turned else coded).to_csv())
        found = follow(path, "--labels", labels, advice=r"--missing[ =]('[^']*'|[^ .,]+)")
        assert found.equals(study.X.mask(coded == code))

    def test_a_feature_that_is_mostly_below_its_limit_is_no_text(self, study, table, write):
        below = study.X["g2"] < study.X["g2"].quantile(0.6)
        path = write(table.assign(g2=study.X["g2"].astype(object).mask(below, "<7.5")).to_csv())
        with pytest.raises(
            av.InputError, match=r"detection limit: give --missing '<\*', and fit with --impute minimum"
        ):
            av.read_data(path, "class")
        with pytest.warns(av.DataWarning, match="over half"):
            data = av.read_data(path, "class", missing="<*", allow_missing=True)
        assert data.X["g2"].equals(study.X["g2"].mask(below))

    def test_zero_is_a_gap_only_in_the_features(self, study, write):
        table = (1000 * study.X).assign(smoker=[0, 1] * 30, ill=(study.y == "AML").astype(int))
        table.iloc[:5, 4] = 0
        path = write(table.to_csv())
        with pytest.warns(av.DataWarning, match="such as in 'g4'.*--missing 0"):
            av.read_data(path, "ill", drop="smoker")
        data = av.read_data(path, "ill", keep="Smoker", missing=0, allow_missing=True)
        assert data.X.isna().sum()[lambda gaps: gaps > 0].to_dict() == {"g4": 5}
        assert data.y.sum() == 28

    @pytest.mark.filterwarnings("error")
    def test_the_zeros_of_a_dose_that_is_given_or_not_are_no_code(self, study, write):
        table = study.X.assign(dose=[0, 50] * 30, label=study.y)
        assert av.read_data(write(table.to_csv()), "label").X["dose"].sum() == 1500

    def test_a_code_counts_in_the_outcome_and_in_a_covariate(self, study, genes, write):
        sheet = study.y.rename_axis("id").to_frame().assign(age=[999, *range(20, 79)])
        sheet.iloc[1, 0] = "refused"
        flags = {"keep": "age", "missing": [999, "refused"], "drop_incomplete": True}
        with pytest.warns(av.DataWarning):
            data = av.read_data(write(genes.to_csv()), "class", write(sheet.to_csv(), "s.csv"), **flags)
        assert data.y.index.tolist() == study.y.index[2:].tolist()


class TestReplicates:
    @pytest.fixture
    def twice(self, study):
        return pd.concat([study.X - 1, study.X + 1]).rename_axis("sample")

    @pytest.mark.parametrize("shape", ["rows", "columns", "long", "suffixes"])
    def test_the_advised_flag_averages_them(self, study, twice, labels, write, follow, shape):
        numbered = [f"{name}_rep{1 + k // 60}" for k, name in enumerate(twice.index)]
        text = {
            "rows": twice.to_csv(),
            "columns": twice.T.to_csv(),
            "long": twice.reset_index().melt("sample", var_name="gene").to_csv(index=False),
            "suffixes": twice.set_axis(numbered).T.to_csv(),
        }[shape]
        found = follow(write(text), "--labels", labels, advice="--replicates mean")
        pd.testing.assert_frame_equal(found, study.X, check_names=False)

    @pytest.mark.parametrize("offsets", [(-0.5, 0.5), (-0.75, 0.25, 0.5)])
    @pytest.mark.parametrize("corner", ["gene", "Test", ""])
    def test_a_name_that_is_merged_across_them(self, study, genes, labels, write, follow, offsets, corner):
        wells = pd.DataFrame({(name, k): genes[name] + k for name in genes for k in offsets})
        header = ",".join([corner, *(name + "," * (len(offsets) - 1) for name in genes)])
        path = write(f"{header}\n{wells.to_csv(header=False)}")
        found = follow(path, "--labels", labels, advice="--replicates mean")
        pd.testing.assert_frame_equal(found, study.X, check_names=False)

    @pytest.mark.parametrize(
        ("span", "factors", "last"),
        [("{},", [1, 0.01], ""), ("{},,", [1, 1.1, 1.2], ",9"), (",{},", [1.1, 1, 1.2], "")],
        ids=["an SD", "a total at the end", "centred"],
    )
    def test_other_unnamed_columns_are_never_averaged_in(self, genes, labels, write, same, span, factors, last):
        wells = pd.DataFrame({(name, k): genes[name] * k for name in genes for k in factors})
        header = ",".join(["gene", *map(span.format, genes)]) + last[:1]
        body = wells.to_csv(header=False).replace("\n", f"{last}\n")
        with pytest.warns(av.DataWarning) as said:
            same(av.read_data(write(f"{header}\n{body}"), "class", labels, replicates="mean"))
        assert any("numbers that have no name" in str(each.message) for each in said)

    def test_one_without_a_name_is_never_dropped_in_silence(self, genes, labels, write, same):
        genes.insert(3, "", genes["P02"] + 1)
        with pytest.warns(av.DataWarning, match="have no name: 'column 5'"):
            same(av.read_data(write(genes.to_csv()), "class", labels))

    @pytest.mark.filterwarnings("error")
    @pytest.mark.parametrize("spelling", ["p05", "P5", "P05 rerun"])
    def test_those_that_the_sheet_spells_otherwise_are_not_averaged_unasked(self, study, labels, write, spelling):
        table = pd.concat([study.X, study.X[5:6] + 10]).rename(index={"P05": spelling}).rename_axis("sample")
        path = write(table.reset_index().melt("sample", var_name="gene").to_csv(index=False))
        with pytest.raises((av.InputError, av.DataWarning), match="--replicates mean"):
            av.read_data(path, "class", labels)

    def test_a_control_on_every_plate_stops_nothing(self, study, labels, write, same):
        table = pd.concat([study.X, study.X[:2].set_axis(["blank"] * 2)]).rename_axis("sample")
        path = write(table.reset_index().melt("sample", var_name="gene").to_csv(index=False))
        with pytest.warns(av.DataWarning, match="'blank'"):
            same(av.read_data(path, "class", labels))

    @pytest.mark.parametrize("long", [True, False])
    def test_numbered_days_are_doubted(self, twice, labels, write, long):
        table = twice.assign(Day=[0] * 60 + [28] * 60).reset_index()
        table = table.melt(["sample", "Day"], var_name="gene") if long else table
        with pytest.warns(av.DataWarning, match="differs in 'Day'"):
            av.read_data(write(table.to_csv(index=False)), "class", labels, replicates="mean")

    @pytest.mark.parametrize("long", [True, False])
    def test_a_mean_does_not_hide_a_code(self, twice, labels, write, long):
        twice.iloc[:5, :3] = 999
        table = twice.reset_index().melt("sample", var_name="gene") if long else twice.reset_index()
        with pytest.warns(av.DataWarning, match="999 occurs 15 times"):
            av.read_data(write(table.to_csv(index=False)), "class", labels, replicates="mean")

    def test_a_rare_flag_is_not_said_to_tell_them_apart(self, twice, labels, write):
        table = twice.reset_index().melt("sample", var_name="gene")
        table["flag"] = ["Y", *["N"] * (len(table) - 1)]
        with pytest.raises(av.InputError, match="--replicates mean") as refusal:
            av.read_data(write(table.to_csv(index=False)), "class", labels)
        assert "--where" not in str(refusal.value)

    def test_a_code_is_not_averaged_in(self, study, twice, labels, write):
        twice.iloc[0, 0] = 999
        path = write(twice.reset_index().melt("sample", var_name="gene").to_csv(index=False))
        data = av.read_data(path, "class", labels, replicates="mean", missing=999)
        assert data.X.iloc[0, 0] == pytest.approx(study.X.iloc[0, 0] + 1)
        assert "1 values of 999 count as missing." in data.notes

    def test_those_with_two_outcomes_are_refused(self, study, twice, write):
        path = write(twice.assign(y=[*study.y, *study.y[::-1]]).to_csv())
        with pytest.raises(av.InputError, match=r"'P00' occurs more than once.*'ALL' and 'AML'"):
            av.read_data(path, "y", replicates="mean")

    def test_a_category_is_not_averaged(self, twice, labels, write):
        path = write(twice.assign(plate=[1] * 60 + [3] * 60).to_csv())
        with pytest.raises(av.InputError, match="with '1' and '3' in 'plate'"):
            av.read_data(path, "class", labels, replicates="mean", categorical="plate")

    def test_rows_that_fill_one_anothers_gaps_are_joined(self, study, write, same):
        events = pd.concat([study.X.iloc[:, :6], study.X.iloc[:, 6:].join(study.y)]).sort_index(kind="stable")
        assert "Joined the rows" in str(same(av.read_data(write(events.rename_axis("record_id").to_csv()), "class")))


class TestPatterns:
    def test_drop_and_keep(self, table, write):
        path = write(table.assign(stage_a=list("uvw") * 20, stage_b=list("xy") * 30).to_csv())
        data = av.read_data(path, "class", drop="g1*", keep=["g10", "stage_?"])
        assert data.X.columns.tolist() == ["g0", *(f"g{j}" for j in range(2, 11)), "stage_a", "stage_b"]

    def test_a_name_with_a_star_is_that_name(self, table, write):
        path = write(table.rename(columns={"g0": "HLA-A*02", "g1": "HLA-A0102"}).to_csv())
        assert av.read_data(path, "class", drop="HLA-A*02").X.columns[0] == "HLA-A0102"

    def test_one_that_fits_nothing_is_refused(self, table, write):
        with pytest.raises(av.InputError, match=r"h\*"):
            av.read_data(write(table.to_csv()), "class", drop="h*")


class TestTimes:
    def test_entry_and_exit_are_refused(self, study, write):
        path = write(study.X.assign(start=np.arange(1, 61), stop=np.arange(100, 160), dead=[0, 1] * 30).to_csv())
        with pytest.raises(av.InputError, match=r"'stop' would never be used.*delayed entry"):
            av.read_data(path, "dead", time=["start", "stop"])

    def test_dates_are_named_as_such(self, study, write):
        path = write(study.X.assign(seen=pd.date_range("2020-01-01", periods=60), dead=[0, 1] * 30).to_csv())
        with pytest.raises(av.InputError, match="dates, and a duration is needed"):
            av.read_data(path, "dead", time="seen")


class TestNewSamples:
    @pytest.fixture
    def model(self, study, tmp_path):
        X = study.X.rename(columns={"g0": "age"}).assign(age=lambda X: (5 * X["age"]).round())
        result = av.select(X, study.y, method="aic")
        assert {"age", "g1"} <= set(result.features)
        result.save(tmp_path / "model.json")
        return tmp_path / "model.json", result, X

    def test_a_models_feature_is_never_taken_for_row_numbers(self, model, write, cli, tmp_path):
        path, result, X = model
        new = X[::6].assign(age=range(40, 50))
        assert cli("predict", path, write(new.to_csv()), "--out", tmp_path / "p.csv").status == 0
        assert pd.read_csv(tmp_path / "p.csv")["probability"].tolist() == pytest.approx(result.predict_proba(new)[:, 1])

    @pytest.mark.parametrize("command", ["predict", "validate"])
    def test_the_reading_flags_apply(self, study, model, labels, write, cli, command):
        path, _, X = model
        wells = pd.concat([X - 1, X + 1, X.map(lambda _: "No Ct")]).T
        messy = write(wells.assign(label=X.columns).set_axis([f"p{j}" for j in range(12)]).to_csv(), "messy.csv")
        flags = ["--missing", "No Ct", "--replicates", "mean", "--feature-column", "label"]
        outcome = ["--labels", labels, "--target", "class"] if command == "validate" else ["--labels", labels]
        found = cli(command, path, messy, *outcome, *flags)
        plain = cli(command, path, write(X.to_csv()), *outcome)
        assert (found.status, plain.status) == (0, 0), found.err
        assert numbers_in(found.out) == pytest.approx(numbers_in(plain.out))
        assert len(numbers_in(found.out)) > 10


class TestOtherFormats:
    @pytest.fixture
    def cells(self, study):
        """Sparse, with two wells for each sample, of which one has a code."""
        values = np.vstack([study.X - 1, study.X + 1])
        values[0, 0] = 999
        obs = pd.concat([study.y.rename_axis("donor").reset_index()] * 2).set_axis([f"w{k}" for k in range(120)])
        var = pd.DataFrame({"entrez": range(100, 112)}, index=study.X.columns)
        return SimpleNamespace(X=sparse.csr_array(values), obs=obs, var=var, layers={})

    def test_a_container_takes_the_flags(self, study, cells):
        flags = {"id_column": "donor", "replicates": "mean", "missing": 999, "feature_column": "entrez"}
        X = av.read_data(cells, "class", **flags).X
        expected = study.X.to_numpy().copy()
        expected[0, 0] += 1
        np.testing.assert_allclose(X.to_numpy(float), expected)
        assert (X.index[0], X.columns[0]) == ("P00", "100")

    def test_a_feature_column_that_it_lacks_is_refused(self, cells):
        with pytest.raises(av.InputError, match="--feature-column 'symbol'"):
            av.read_data(cells, "class", feature_column="symbol")

    def test_a_folder_takes_a_word_for_a_gap(self, study, labels, tmp_path):
        (tmp_path / "wells").mkdir()
        for sample, values in study.X.astype(object).iterrows():
            values = values.mask((values.index == "g2") & (sample == "P07"), "Undetermined")
            values.rename("ct").rename_axis("gene").to_csv(tmp_path / "wells" / f"{sample}.tsv", sep="\t")
        X = av.read_data(tmp_path / "wells", "class", labels, missing="Undetermined", allow_missing=True).X
        assert np.argwhere(X.isna()).tolist() == [[7, 2]]

    def test_a_factor_is_categories_unless_it_is_a_measurement(self, study, table, tmp_path):
        table.to_csv(tmp_path / "d.csv")
        rscript(
            """d <- read.csv("d.csv", row.names = 1); d$batch <- factor(rep(1:4, 15));
            d$g1 <- factor(replace(d$g1, 2, "<LOD")); saveRDS(d, "d.rds")""",
            cwd=tmp_path,
        )
        X = av.read_data(tmp_path / "d.rds", "class", keep="batch", missing="<LOD", allow_missing=True).X
        assert X["batch"].cat.categories.tolist() == ["1", "2", "3", "4"]
        assert X["g1"].equals(study.X["g1"].mask(study.X.index == "P01"))
