"""The manual's examples run, and its links and generated page are current."""

import re
import runpy
from pathlib import Path

import pytest
from support import ROOT

from rtlc_ros.gate.cruise import FilterConfig

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def test_the_parameter_page_is_generated_from_the_declarations():
    generator = runpy.run_path(ROOT / "docs/make_parameters.py")
    assert generator["page"]() == text(ROOT / "docs/parameters.md")


def test_every_link_leads_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text(page)):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                assert anchor in anchors, (page, anchor)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("cart.yaml").write_text(blocks(ROOT / "docs/models.md", "yaml")[0])
    for code in blocks(page, "python"):
        exec(code, {})
        assert capsys.readouterr().out


def test_the_example_files_are_read(rtlc):
    Path("mine.yaml").write_text(blocks(ROOT / "docs/messages.md", "yaml")[0])
    assert FilterConfig.from_file("mine.yaml").command.kind == "speed"
    Path("lead.csv").write_text(blocks(ROOT / "docs/traces.md", "csv")[0])
    assert rtlc("sim", "--lead-trace", "lead.csv", "--json")["lead_top_speed"] == 25
