import json

import pytest

import quadlearn


@pytest.fixture
def check_rows(cli):
    """Each row of both files gives in `check` what it says. Returns the verdicts."""

    def check(found, *flags):
        verdicts = []
        for row in (*found.relations.itertuples(), *found.conjectures.itertuples()):
            verdict = json.loads(
                cli("check", row.claim, "--where", row.where, "--json", *flags).out
            )
            assert verdict["fields"] == row.fields, row.statement
            assert (verdict["errors"] > 0) == (row.status == "refuted"), row.statement
            verdicts.append(verdict)
        return verdicts

    return check


@pytest.fixture
def discover(workspace, check_rows):
    """Searches a table as a file, and runs every row of the result in `check`."""

    def run(table, *overrides):
        table.to_csv(path := workspace / "t.csv", index=False)
        source = ("dataset=table", f"dataset.path={path}", "target=y")
        found = quadlearn.discover(*source, *overrides)
        check_rows(found, "--table", path)
        return found

    return run
