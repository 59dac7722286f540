"""What a case's files say beside the values: IDs, names and annotations, each as a titled line of cells."""

from dataclasses import dataclass

DECORATIONS = ["{}_quant.out", "lab7_{}", "/data/export/{}.dat", "{} (processed)", "study.{}.final"]
ID_TITLES = ["sample", "sample_id", "Sample Name", "Specimen"]
NAME_TITLES = ["Name", "feature", "Analyte", "Compound"]
ACCESSION = "Accession"


@dataclass
class Field:
    """A row or a column, with one cell for each sample or for each feature."""

    title: str
    cells: list

    def take(self, positions):
        return Field(self.title, [self.cells[position] for position in positions])


def draw_ids(file, traits, study, rng):
    """The IDs as the "table" or the "sheet" spells them, and any second ID-like field of that file."""
    ids = list(study.ids)
    if file == "sheet" and traits.sheet_extra_rows:
        ids += study.spare_ids
    decoration = "{}"
    if traits.decorated == file:
        decoration = rng.choice(DECORATIONS)
    spelt = [decoration.format(each) for each in ids]

    second = None
    if traits.second_id_in == file:
        second = _second_id(traits.second_id, spelt, len(study.ids), rng)
    if traits.typo == file:
        spelt[study.mistyped] = decoration.format(study.typo)
    return Field(rng.choice(ID_TITLES), spelt), second


def _second_id(style, ids, measured, rng):
    count = len(ids)
    if style == "partner":
        partners = [ids[sample ^ 1] for sample in range(measured)]  # 0 with 1, 2 with 3, and so on
        return Field("matched_to", partners + [""] * (count - measured))
    if style == "patient":
        samples_each = rng.randint(1, 2)
        return Field("patient", [f"Pt{501 + sample // samples_each}" for sample in range(count)])
    return Field("run_number", [str(number) for number in rng.sample(range(1, count + 1), count)])


def in_order(ids, second, traits):
    if second is None:
        return [ids]
    if traits.second_id_first:
        return [second, ids]
    return [ids, second]


def draw_names(study, rng):
    return Field(rng.choice(NAME_TITLES), study.names)


def draw_class(traits, study, rng):
    """The much-repeated class of the features, in a list that is empty if the case has none."""
    if not traits.class_first:
        return []
    return [Field("Category", rng.choices(["Assayed", "Reference"], weights=[9, 1], k=len(study.names)))]


def draw_feature_annotations(traits, study, rng):
    wanted = traits.about_features or ""
    count = len(study.names)
    fields = []
    if "text" in wanted:
        fields.append(Field("Pathway", rng.choices(["energy", "cell wall", "transport"], k=count)))
        if rng.random() < 0.6:
            fields.append(Field(ACCESSION, study.accessions))
    if "numeric" in wanted:
        mass = Field("Mass", [decimal(rng.uniform(80, 900), 4, traits) for _ in range(count)])
        length = Field("Probe size", [str(rng.randint(200, 3000)) for _ in range(count)])
        fields += rng.sample([mass, length], rng.randint(1, 2))
    return fields


def draw_sample_annotations(traits, study, rng):
    """With the outcome, if no sheet holds it. Numbers come first, so that any text parts them from the values."""
    wanted = traits.about_samples or ""
    count = len(study.ids)
    fields = []
    if "numeric" in wanted:
        amount = Field("Loaded amount", [decimal(rng.uniform(1, 5), 2, traits) for _ in range(count)])
        scans = Field("Scans made", [str(rng.randint(500, 560)) for _ in range(count)])
        fields += rng.sample([amount, scans], rng.randint(1, 2))
    if "text" in wanted:
        tray = Field("Tray", rng.choices(["tray A", "tray B", "tray C"], k=count))
        day = Field("Measured on", [f"2021-03-{rng.randint(10, 14)}" for _ in range(count)])
        fields += rng.sample([tray, day], rng.randint(1, 2))
    if not traits.sheet:
        fields.append(Field(study.target, study.labels))
    return fields


def decimal(number, digits, traits):
    text = f"{number:.{digits}f}"
    if traits.decimal_comma:
        return text.replace(".", ",")
    return text
