import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def data():
    """The folder of laboratory tests and real records, which are not ours to publish."""
    folder = Path(os.environ.get("FRAMEKIT_TEST_DATA", Path(__file__).parents[2] / "shared/data"))
    if not folder.is_dir():
        pytest.skip(f"{folder} is absent; set FRAMEKIT_TEST_DATA to the folder of test data")
    return folder
