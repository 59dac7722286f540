"""A plain table is read by its structure: the link, the kinds of value, the block of values, and the names."""

import re

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

pytestmark = pytest.mark.without_r


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def side_by_side(genes, frames):
    """The study under the first frame of its IDs, and other values under the others."""
    return pd.concat([(genes + 100 * k).rename(columns=frame.format) for k, frame in enumerate(frames)], axis=1)


class TestTheLink:
    @pytest.fixture
    def paired(self, study):
        """Each sample with a partner, most of them of the other class."""
        return pd.DataFrame({"sample": study.y.index, "other": study.y.index[::-1], "class": study.y.to_numpy()})

    @pytest.mark.parametrize("typos", [0, 1, 20, 45])
    @pytest.mark.parametrize("partner", ["matched_to", "other"])
    def test_two_links_with_other_outcomes_are_both_named(self, genes, paired, write, typos, partner):
        paired.loc[: typos - 1, "sample"] += "x"
        sheet = write(paired.rename(columns={"other": partner}).to_csv(index=False), "s.csv")
        with pytest.raises(av.InputError, match="in two ways") as refusal:
            av.read_data(write(genes.to_csv()), "class", sheet)
        assert "--id-column sample" in str(refusal.value)
        assert f"--id-column {partner}" in str(refusal.value)

    def test_the_stated_column_is_linked_and_a_typo_is_pointed_out(self, study, genes, paired, write):
        paired.loc[7, "sample"] = "P07x"
        sheet = write(paired.to_csv(index=False), "s.csv")
        with pytest.warns(av.DataWarning, match="P07"):
            data = av.read_data(write(genes.to_csv()), "class", sheet, id_column="sample")
        assert data.y.to_dict() == study.y.drop("P07").to_dict()
        assert "Linked 'sample' of s.csv to the header of data.csv: 59 IDs match." in data.notes
        assert "'P07x' in the sheet may be 'P07', mistyped." in data.notes

    def test_two_columns_of_the_table_may_be_rivals_too(self, study, labels, write, same):
        table = study.X.rename_axis("own").reset_index().assign(twin=study.y.index[::-1])
        path = write(table.to_csv(index=False))
        with pytest.raises(av.InputError, match="--id-column sample=own or --id-column sample=twin"):
            av.read_data(path, "class", labels)
        same(av.read_data(path, "class", labels, id_column="sample=own"))

    def test_a_numeric_partner_is_no_feature(self, study, write, same):
        ids = np.arange(5001, 5061)
        table = study.X.assign(sample_id=ids, matched_to=ids[::-1]).join(study.y)
        same(av.read_data(write(table.to_csv(index=False)), "class"))

    @pytest.mark.parametrize("frame", ["{}.mzML Peak area", "run7_{}_final", "/data/{}.bam", "[1] {}.raw"])
    def test_what_all_names_share_is_no_part_of_the_id(self, study, genes, labels, write, same, frame):
        data = same(av.read_data(write(side_by_side(genes, [frame]).to_csv()), "class", labels))
        assert all(sample in name for sample, name in zip(study.X.index, data.X.index, strict=True))

    def test_a_sheet_with_its_samples_in_columns(self, study, genes, write, same):
        sheet = write(study.y.to_frame().assign(age=range(60))[::-1].T.rename_axis("barcode").to_csv(), "s.csv")
        assert "s.csv has its samples in columns." in same(av.read_data(write(genes.to_csv()), "class", sheet)).notes

    def test_an_id_in_two_columns(self, study, write, same):
        table = study.X.assign(cage=np.arange(60) // 6, ear=np.arange(60) % 6).join(study.y)
        data = same(av.read_data(write(table.to_csv(index=False)), "class", id_column="cage+ear"))
        assert data.X.index[[0, 59]].tolist() == ["0_0", "9_5"]


class TestKindsOfValue:
    @pytest.mark.parametrize("frames", [["{} foo", "{} bar"], ["foo.{}", "bar.{}"], ["{}_foo", "{}_foo_bar"]])
    def test_endings_are_never_mixed(self, genes, labels, write, same, frames):
        path = write(side_by_side(genes, frames).to_csv())
        with pytest.raises(av.InputError, match=r"kinds of value.*'foo', '(foo_)?bar'.*--layer foo"):
            av.read_data(path, "class", labels)
        same(av.read_data(path, "class", labels, layer="foo"))

    @pytest.mark.parametrize("with_sheet", [True, False])
    def test_a_second_header_row(self, study, genes, labels, write, same, with_sheet):
        body = side_by_side(genes, ["{}", "{}"])
        top = [["id", *body.columns], ["gene", *["count"] * 60, *["rate"] * 60]]
        top += [] if with_sheet else [["class", *study.y, *study.y]]
        path, sheet = write(lines(*top) + body.to_csv(header=False)), labels if with_sheet else None
        with pytest.raises(av.InputError, match="'count', 'rate'"):
            av.read_data(path, "class", sheet)
        same(av.read_data(path, "class", sheet, layer="count"))
        assert av.read_data(path, "class", sheet, layer="rate").X.iloc[0, 0] == pytest.approx(study.X.iloc[0, 0] + 100)

    def test_a_kind_of_the_second_header_does_not_split_ids_that_form_a_grid(self, study, genes, write):
        ids = [f"KX-{k // 3}-{'ABC'[k % 3]}" for k in range(60)]
        top = [["id", *ids, *ids], ["gene", *["count"] * 60, *["rate"] * 60], ["class", *study.y, *study.y]]
        path = write(lines(*top) + side_by_side(genes, ["{}", "{}"]).to_csv(header=False))
        with pytest.raises(av.InputError, match="--layer count"):
            av.read_data(path, "class")
        data = av.read_data(path, "class", layer="count")
        assert data.X.index.tolist() == ids
        np.testing.assert_allclose(data.X, study.X)

    @pytest.mark.parametrize("frame", ["{kind}: {id}: Sample, {label}", "{label} - {id} - {kind}"])
    def test_a_class_within_the_names_is_no_kind(self, study, genes, labels, write, same, frame):
        def named(kind):
            return [frame.format(kind=kind, id=name, label=label) for name, label in study.y.items()]

        raw, scaled = named("Abundance"), named("Abundances (Normalized)")
        path = write(pd.concat([(genes + 1).set_axis(raw, axis=1), genes.set_axis(scaled, axis=1)], axis=1).to_csv())
        with pytest.raises(av.InputError, match=r"'Abundance', 'Abundances \(Normalized\)'\."):
            av.read_data(path, "class", labels)
        same(av.read_data(path, "class", labels, layer="Abundances (Normalized)"))
        same(av.read_data(path, "class", write(study.y.set_axis(scaled).rename_axis("run").to_csv(), "whole.csv")))

    @pytest.mark.filterwarnings("error")
    def test_the_kind_without_a_name_can_be_chosen(self, study, genes, write, same):
        body = side_by_side(genes, ["{}", "{} foo"])
        path = write(lines(["gene", *body.columns], ["class", *study.y, *study.y]) + body.to_csv(header=False))
        with pytest.raises(av.InputError, match="--layer plain"):
            av.read_data(path, "class")
        same(av.read_data(path, "class", layer="plain"))

    def test_two_blocks_that_spell_their_samples_differently(self, study, genes, write, same):
        counts = genes.round().set_axis([f"Peptides run{k}x" for k in range(60)], axis=1)
        body = counts.join(genes.add_prefix("Abundance "))
        path = write(lines(["gene", *body.columns], ["class", *study.y, *study.y]) + body.to_csv(header=False))
        with pytest.raises(av.InputError, match="'Peptides', 'Abundance'"):
            av.read_data(path, "class")
        same(av.read_data(path, "class", layer="Abundance"))

    def test_a_known_program_settles_the_choice(self, genes, labels, write, same):
        table = side_by_side(genes, ["{} MaxLFQ Intensity", "{} Intensity", "{} Spectral Count"])
        table = table.rename_axis("Protein").assign(**{"Protein ID": range(12), "Protein Probability": 1.0})
        assert "FragPipe" in str(same(av.read_data(write(table.to_csv()), "class", labels)))

    def test_visits_with_ids_of_their_own_are_samples(self, study, genes, write, same):
        visits = [f"t{k % 3}.A{k // 3}" for k in range(60)]
        outcome = ["ab"[k // 3 % 2] for k in range(60)]
        top = lines(["", "SAMPLE_ID", *study.y.index], ["", "class", *outcome], ["gene", "mass", *visits])
        body = genes.assign(mass=np.arange(12) + 0.5).iloc[:, np.roll(np.arange(61), 1)]
        data = av.read_data(write(top + body.to_csv(header=False)), "class")
        assert data.X.to_numpy().tolist() == study.X.to_numpy().tolist()
        assert data.y.tolist() == outcome


class TestTheBlockOfValues:
    @pytest.mark.parametrize(("place", "named"), [("above", ["'box', 'volume'"]), ("under", ["'box'", "'volume'"])])
    def test_rows_at_the_header_describe_the_samples(self, study, genes, labels, write, same, place, named):
        header = lines(["gene", "pathway", *study.y.index])
        about = lines(["", "box", *np.arange(60) // 20], ["", "volume", *np.linspace(1, 2, 60).round(3)])
        body = genes.assign(pathway=list("uvw") * 4).iloc[:, np.roll(np.arange(61), 1)].to_csv(header=False)
        path = write((about + header if place == "above" else header + about) + body)
        said = str(same(av.read_data(path, "class", labels)))
        assert re.findall(r"describe the samples.*?: (.*)\.", said) == named
        # Under the header, a volume may be a measurement.
        assert ("though they hold numbers" in said) == (place == "under")
        assert av.read_data(path, "class", labels, keep="volume").X["volume"].iloc[-1] == 2

    def test_a_preamble_above_an_empty_line_is_no_heading(self, study, write, same):
        text = lines(["Run", *"abcdefgh"], []) + study.X.join(study.y).rename_axis("id").to_csv()
        assert "Skipped as title or comment" in str(same(av.read_data(write(text), "class")))

    def test_decimals_are_no_ids(self, study, write):
        table = study.X.rename(columns={"g0": "glcm_Id"}).join(study.y)
        assert av.read_data(write(table.to_csv()), "class").X["glcm_Id"].equals(study.X["g0"].rename("glcm_Id"))

    def test_a_programs_own_columns_are_set_aside_and_named(self, study, write):
        table = study.X.add_prefix("original_glrlm_").assign(diagnostics_Minimum=study.X["g0"] + 1).join(study.y)
        data = av.read_data(write(table.to_csv()), "class")
        assert data.X.shape == (60, 12)
        assert "'diagnostics_Minimum'" in str(data)

    @pytest.mark.parametrize("name", ["log2FoldChange", "fold change", "Fold.Change", "mzmed"])
    def test_a_statistic_is_no_sample(self, study, genes, write, same, name):
        table = pd.concat([study.y.to_frame().T, genes]).assign(**{name: 0.5}).rename_axis("gene")
        same(av.read_data(write(table.to_csv()), "class"))


class TestNames:
    @pytest.fixture
    def table(self, genes, write):
        return write(genes.reset_index().assign(kind="Endogenous", code=range(700, 712)).set_index("kind").to_csv())

    def test_they_come_from_a_column_of_distinct_values(self, table, labels, same):
        same(av.read_data(table, "class", labels))

    def test_the_stated_column_is_taken_but_never_silently(self, table, labels):
        assert av.read_data(table, "class", labels, feature_column="code").X.columns[0] == "700"
        with pytest.warns(av.DataWarning, match=r"repeat: 'Endogenous'.*--feature-column gene"):
            av.read_data(table, "class", labels, feature_column="kind")

    def test_a_headings_label_names_no_feature(self, study, write):
        top = lines(["Accession", "", *(f"Q{k}" for k in range(12))], ["age", "class", *study.X.columns])
        table = study.y.to_frame().join(study.X).set_axis(np.linspace(20, 70, 60))
        data = av.read_data(write(top + table.to_csv(header=False)), "class", feature_column="Accession")
        assert data.X.columns.tolist() == ["age", *(f"Q{k}" for k in range(12))]

    def test_a_blank_one_goes_by_its_place(self, genes, labels, write):
        with pytest.warns(av.DataWarning, match=r"blank name.*'row 4'"):
            data = av.read_data(write(genes.rename(index={"g2": ""}).to_csv()), "class", labels)
        assert data.X["row 4"].tolist() == genes.loc["g2"].tolist()

    def test_groups_and_levels_stay_text(self, study, write):
        pairs = [["1.1", "1.10", "100b"][k // 20] for k in range(60)]
        table = study.X.join(study.y).assign(pair=pairs, genotype=["AA", "Aa", "aa"] * 20)
        data = av.read_data(write(table.to_csv()), "class", strata="pair", keep="genotype")
        assert data.strata.tolist() == pairs
        assert data.X["genotype"].nunique() == 3

    def test_plain_whole_numbers_stay_numbers(self, study, write):
        path = write(study.X.join(study.y).assign(pair=np.arange(60) % 30).to_csv())
        assert (av.read_data(path, "class", groups="pair").groups < 10).sum() == 20

    def test_the_end_of_a_dotted_name_finds_it_if_it_is_the_only_one(self, study, write, same):
        table = study.X.assign(**{"demographic.class": study.y})
        same(av.read_data(write(table.to_csv()), "class"))
        with pytest.raises(av.InputError, match=r"Nearest to it: 'demographic\.class'"):
            av.read_data(write(table.to_csv()), "clas")
        with pytest.raises(av.InputError, match=r"'demographic\.class', 'diagnoses\.class'"):
            av.read_data(write(table.assign(**{"diagnoses.class": "x"}).to_csv()), "class")


class TestStackedTables:
    @pytest.fixture
    def table(self, study):
        return study.X.join(study.y).rename_axis("id")

    @pytest.mark.parametrize("title", ["", "DataType:,Net\n"])
    @pytest.mark.parametrize("other_columns", [False, True])
    def test_one_must_be_named(self, study, table, write, same, title, other_columns):
        other = (study.X + 1).join(study.y).rename_axis("id")
        other = other.iloc[:, 3:].rename(columns={"g3": "h3"}) if other_columns else other
        path = write(f"{other.to_csv()}\n{title}{table.to_csv()}\n{title}{other.to_csv()}")
        second = 63 + bool(title)
        with pytest.raises(av.InputError, match=f"several tables.*rows 1, {second}"):
            av.read_data(path, "class")
        with pytest.warns(av.DataWarning, match="Another table starts"):
            same(av.read_data(path, "class", header_row=second))

    def test_the_same_columns_in_another_order_are_another_table(self, table, write):
        reordered = table[30:].iloc[:, [1, 0, *range(2, 13)]]
        with pytest.raises(av.InputError, match=r"several tables.*rows 1, 32"):
            av.read_data(write(table[:30].to_csv() + reordered.to_csv()), "class")

    def test_a_summary_with_a_title_of_several_lines(self, study, table, write, same):
        summary = study.X.iloc[:, :4].add_prefix("mean ").rename_axis("run")
        path = write(f"{table.to_csv()}\nSummary\nControl,g5\nCalibrator,P00\n{summary.to_csv()}")
        with pytest.raises(av.InputError, match=r"several tables.*rows 1, 66"):
            av.read_data(path, "class")
        with pytest.warns(av.DataWarning, match="Another table starts"):
            same(av.read_data(path, "class", header_row=1))

    def test_a_new_page_goes_on(self, table, write, same):
        same(av.read_data(write(f"{table[:30].to_csv()}\n{table[30:].to_csv()}"), "class"))


class TestLongTables:
    @pytest.fixture
    def long(self, study):
        wide = study.X.join(study.y).assign(replicate=study.y.groupby(study.y).cumcount())
        return wide.rename_axis("sample").reset_index().melt(["sample", "class", "replicate"], var_name="locus_id")

    def test_a_sample_named_by_two_columns(self, long, write, same):
        table = long.assign(other=1 / long["value"]).rename(columns={"value": "level"})
        path = write(table[["locus_id", "class", "replicate", "level", "other"]].to_csv(index=False))
        with pytest.warns(av.DataWarning, match=r"Each 'locus_id' has 60 rows.*--feature-column locus_id"):
            av.read_data(path, "class")
        declared = {"feature_column": "locus_id", "layer": "level"}
        assert same(av.read_data(path, "class", id_column="class+replicate", **declared)).X.index[32] == "AML_0"

    @pytest.mark.parametrize("id_column", ["run", "sample=run"])
    def test_its_own_column_of_ids_can_be_named_beside_a_sheet(self, long, labels, write, same, id_column):
        path = write(long[["sample", "locus_id", "value"]].rename(columns={"sample": "run"}).to_csv(index=False))
        same(av.read_data(path, "class", labels, id_column=id_column, feature_column="locus_id", layer="value"))

    @pytest.mark.parametrize("order", [["own", "twin"], ["twin", "own"]])
    def test_two_columns_of_ids_are_rivals(self, study, long, labels, write, same, order):
        twins = dict(zip(study.y.index, study.y.index[::-1], strict=True))
        table = long.assign(own=long["sample"], twin=long["sample"].map(twins))
        path = write(table[[*order, "locus_id", "value"]].rename(columns={"locus_id": "gene"}).to_csv(index=False))
        with pytest.raises(av.InputError, match=r"in two ways.*--id-column sample=own"):
            av.read_data(path, "class", labels)
        same(av.read_data(path, "class", labels, id_column="sample=own"))

    def test_columns_named_in_two_rows(self, long, labels, write, same):
        body = long[["sample", "locus_id", "value"]].to_csv(index=False, header=False)
        same(av.read_data(write(lines(["Sample", "Assay", "Ct"], ["Name", "Name", "Value"]) + body), "class", labels))
