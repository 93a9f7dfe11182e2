import pandas as pd

from fmssim.report.html import page
from fmssim.report.html.page import PageSection, write_page


def test_every_kind_of_block_is_escaped(tmp_path):
    name = "<b>&"
    blocks = [name, [name], pd.DataFrame({name: [name]})]
    write_page(tmp_path / "page.html", name, name, [PageSection(name, blocks)], {name: name})
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert name not in text
    assert text.count("&lt;b&gt;&amp;") == 10


def test_a_table_that_is_cut_short_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MAX_ROWS", 2)
    section = PageSection("Rows", [pd.DataFrame({"n": [1, 2, 3]})])
    write_page(tmp_path / "page.html", "Title", "Answer", [section], {})
    assert "the first 2 of 3 rows" in (tmp_path / "page.html").read_text(encoding="utf-8")
