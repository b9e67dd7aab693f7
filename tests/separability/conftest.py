import pandas as pd
import pytest

from quadlearn.arithmetic import tabulate


@pytest.fixture(scope="session")
def all_fields():
    """Every field with D <= 30,000, which is enough for the paper's table of least d."""
    return pd.DataFrame(tabulate(1, 30_000))


@pytest.fixture(scope="session")
def fields_12(all_fields):
    return all_fields[all_fields["h"] <= 2]


@pytest.fixture(scope="session")
def fields_13(all_fields):
    return all_fields[all_fields["h"].isin([1, 3])]


@pytest.fixture(scope="session")
def d12():
    fields = pd.DataFrame(tabulate(1, 2_000_000))
    return fields[fields["h"] <= 2]
