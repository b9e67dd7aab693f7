"""The README and the manual, followed as a reader would, on a small range."""

import re
import shlex
import shutil
import signal

import pytest

from quadlearn.workspace import BUNDLED

PAGES = [BUNDLED / "README.md", *sorted((BUNDLED / "docs").glob("*.md"))]


@pytest.fixture
def follow(cli, shell, spawn, workspace, runs, monkeypatch):
    """Write each file that a page names, run each of its commands, and return what they print."""
    monkeypatch.chdir(workspace)

    def run(line):
        program, *words = shlex.split(line.replace("python train.py", "quadlearn train"), True)
        if program == "make":  # a test cannot run the suite that it is in
            return "" if words == ["test"] else shell(line, BUNDLED)
        if program == "gp":
            folder = runs()[-1].info.artifact_uri.removeprefix("file://")
            return shell(line.replace("FILES", folder), workspace)
        if program != "quadlearn":
            return shell(line, workspace)
        if words == ["ui"]:
            link = (server := spawn("ui")).stdout.readline()
            server.send_signal(signal.SIGINT)
            server.wait()
            return link
        last_two = dict(zip(("RUN_B", "RUN_A"), runs()[::-1], strict=False))
        result = cli(*(last_two[w].info.run_id if w in last_two else w for w in words))
        assert result.code == 0, (line, result.err)
        return result.out

    def page(name):
        printed = {}
        blocks = re.findall(r"(.*?)```(\w+)\n(.*?)```", (BUNDLED / name).read_text(), re.S)
        for before, language, block in blocks:
            if language in ("python", "yaml"):
                path = workspace / re.findall(r"`([\w/]+\.(?:py|yaml))`", before)[-1]
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text((path.read_text() if path.exists() else "") + block)
            elif language == "sh":
                printed |= {line: run(line) for line in block.replace("\\\n", " ").splitlines()}
        return lambda words: next(text for line, text in printed.items() if words in line)

    return page


@pytest.mark.studies
def test_the_readme(follow):
    printed = follow("README.md")
    assert "Test accuracy 9" in printed("make train")
    assert "h*padic_R_mod3 ≡ zeta1_mod3 (mod 3)" in printed("discover")


@pytest.mark.studies
@pytest.mark.skipif(not shutil.which("gp"), reason="the guide runs gp")
def test_the_guide(checkout, follow, runs):
    printed = follow("docs/guide.md")
    assert "Test R² 0.99" in printed("target=L1")
    assert "A beats its control" in printed("compare")
    assert "http://127.0.0.1" in printed("quadlearn ui")
    assert "h*padic_R_mod5 ≡ zeta3_mod5 (mod 5)" in printed("discover dataset=every_h")
    assert "relation 1: holds on all 9118 fields" in printed("gp -q")
    assert "mod(h,2) == 1 if and only if mod(p2,4) == 3" in printed("discover dataset=table")
    assert "(0 errors)" in printed("--table mine.csv")
    assert "(0 errors)" in printed("check 'norm == -1'")
    assert re.search(r"counterexamples:\n.*\n.*\n *145 ", printed("check 'norm == 1'"))
    assert (checkout / "coefficients.pdf").is_file()
    assert "mean_test_accuracy" in printed("dvc metrics")


@pytest.mark.studies
def test_extending(follow, cli, workspace):
    printed = follow("docs/extending.md")
    assert "(0 errors)" in printed("unit_symbol")
    assert "model.depth" in printed("experiment=depth")
    assert cli("report").code == 0
    assert "test %" in (workspace / "reports/tables/depths.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
