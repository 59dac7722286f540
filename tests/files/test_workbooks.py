"""Merged cells, and choosing a worksheet."""

import zipfile

import openpyxl
import pytest

import rglmnet_av as av

pytestmark = pytest.mark.without_r

HEADER = ["group", "sample", "a", "b"]
ROWS = [[None, f"s{k}", k * k + 0.5, 7.25 - k * k] for k in range(6)]
GROUPS = ["case"] * 3 + ["control"] * 3


def workbook(path, rows, merges=(), top=0, left=0):
    book = openpyxl.Workbook()
    for i, row in enumerate(rows, top + 1):
        for j, value in enumerate(row, left + 1):
            book.active.cell(i, j, value)
    for cells in merges:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def labelled():
    return [[group, *row[1:]] for group, row in zip(GROUPS, ROWS, strict=True)]


@pytest.mark.parametrize(("top", "left", "merges"), [(0, 0, ["A2:A4", "A5:A7"]), (2, 27, ["AB4:AB6", "AB7:AB9"])])
def test_cells_merged_down_give_their_value_to_each_row(tmp_path, top, left, merges):
    path = workbook(tmp_path / "t.xlsx", [HEADER, *labelled()], [*merges, "AZ1:AZ3"], top, left)
    data = av.read_data(path, "group")
    assert data.y.tolist() == GROUPS
    assert data.X["a"].tolist() == [row[2] for row in ROWS]
    assert f"gave their value to each row: '{merges[0]}', '{merges[1]}'" in str(data)


def test_a_title_and_a_tall_header_stay_as_they_are(tmp_path):
    rows = [["My study"], [], HEADER, [], *labelled()]
    merges = ["A1:D2", "A3:A4", "B3:B4", "C3:C4", "D3:D4"]
    data = av.read_data(workbook(tmp_path / "t.xlsx", rows, merges), "group")
    assert data.X.shape == (6, 2)
    assert "merged" not in str(data)


def test_merged_measurements_are_not_spread_in_silence(tmp_path):
    with pytest.warns(av.DataWarning, match="'C2:C3' look like measurements"):
        data = av.read_data(workbook(tmp_path / "down.xlsx", [HEADER, *labelled()], ["C2:C3"]), "group")
    assert data.X["a"].tolist()[:3] == [0.5, 0.5, 4.5]
    across = av.read_data(
        workbook(tmp_path / "across.xlsx", [HEADER, *labelled()], ["C2:D3"]), "group", allow_missing=True
    )
    assert across.X.isna().sum().tolist() == [1, 2]


def test_merged_cells_of_an_opendocument_file(tmp_path):
    def cell(value, span=""):
        return f'<table:table-cell {span} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    rows = ["".join(map(cell, HEADER))]
    for k, (group, *others) in enumerate(labelled()):
        first = "<table:covered-table-cell/>" if k % 3 else cell(group, 'table:number-rows-spanned="3"')
        rows.append(first + "".join(map(cell, others)))
    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    body = f'<table:table-row table:number-rows-repeated="2">{margin}</table:table-row>'
    body += "".join(f"<table:table-row>{margin}{row}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="one">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    data = av.read_data(tmp_path / "t.ods", "group")
    assert data.y.tolist() == GROUPS
    assert "'C4:C6', 'C7:C9'" in str(data)


def test_a_message_names_the_flag_of_the_file_at_fault(tmp_path, write):
    path = workbook(tmp_path / "t.xlsx", [HEADER, *labelled()])
    book = openpyxl.load_workbook(path)
    book.copy_worksheet(book.active)
    book.save(path)
    table = write("sample,x\n" + "".join(f"s{k},{k * k}.5\n" for k in range(6)))
    for name in (None, "absent"):
        with pytest.raises(av.InputError, match=" --labels-sheet"):
            av.read_data(table, "group", path, labels_sheet=name)
        with pytest.raises(av.InputError, match=" --sheet"):
            av.read_data(path, "group", sheet=name)
    assert av.read_data(table, "group", path, labels_sheet="Sheet").y.tolist() == GROUPS
