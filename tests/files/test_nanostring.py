"""NanoString's RCC files are refused by name."""

import gzip

import pytest

import rglmnet_av as av

pytestmark = pytest.mark.without_r

RCC = (
    b"<Header>\r\nFileVersion,1.7\r\n</Header>\r\n\r\n<Code_Summary>\r\nCodeClass,Name,Accession,Count\r\n"
    b"Endogenous,A,NM_1,373\r\nEndogenous,B,NM_2,281\r\n</Code_Summary>\r\n"
)


@pytest.mark.parametrize(
    ("ending", "content"), [(".RCC", RCC), (".rcc", RCC), (".RCC.gz", gzip.compress(RCC, mtime=0))]
)
def test_a_file_or_a_folder_is_refused_with_the_way_on(tmp_path, write, ending, content):
    (tmp_path / "run").mkdir()
    files = [write(content, f"run/s{k}{ending}") for k in range(4)]
    sheet = write("sample,group\ns0,a\ns1,b\ns2,a\ns3,b\n", "sheet.csv")
    for path, options in [(files[0], {}), (tmp_path / "run", {}), (tmp_path, {}), (tmp_path, {"files": f"*{ending}"})]:
        with pytest.raises(av.InputError, match=r"NanoString RCC file.*nSolver"):
            av.read_data(path, "group", sheet, **options)


def test_other_files_of_samples_are_read_beside_them(tmp_path, write):
    (tmp_path / "run").mkdir()
    for k in range(4):
        write(RCC, f"run/s{k}.RCC")
        write(f"A\t{k * k}\nB\t7\nC\t{9 - k}\n", f"run/s{k}.counts")
    sheet = write("sample,group\ns0,a\ns1,b\ns2,a\ns3,b\n", "sheet.csv")
    assert av.read_data(tmp_path / "run", "group", sheet, files="*.counts").X["A"].tolist() == [0, 1, 4, 9]
    assert av.read_data(tmp_path / "run", "group", sheet).X["A"].tolist() == [0, 1, 4, 9]
