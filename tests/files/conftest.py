import pytest


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def genes(study):
    """The study's features in rows."""
    return study.X.T.rename_axis("gene")


@pytest.fixture
def labels(study, write):
    return write(study.y.rename_axis("sample").sample(frac=1, random_state=0).to_csv(), "sheet.csv")


@pytest.fixture
def same(study):
    """Asserts that a data set is the study's."""

    def same(data):
        assert data.X.columns.tolist() == study.X.columns.tolist()
        assert data.X.to_numpy().tolist() == study.X.to_numpy().tolist()
        assert data.y.tolist() == study.y.tolist()
        return data

    return same
