"""The manual's page of worksheets follows the declarations."""

import re

from scripts.worksheets_page import PAGE, page, sector_pages
from worksheets.catalogue import WORKSHEETS


def test_the_page_is_up_to_date():
    for path, text in {PAGE: page(), **sector_pages()}.items():
        assert path.read_text(encoding="utf-8") == text, "Run `python -m scripts.worksheets_page`."


def test_every_worksheet_is_listed_once_with_all_its_columns():
    sections = re.findall(r"^## (.+)\n((?:(?!#).*\n)*)", "".join(sector_pages().values()), re.MULTILINE)
    listed = [(name, text) for names, text in sections for name in names.split(", ")]
    assert sorted(name for name, _text in listed) == sorted(WORKSHEETS)
    texts = dict(listed)

    def with_its_like(name):
        like = re.search(r"The columns of `(.+?)`", texts[name])
        return texts[name] + (with_its_like(like[1]) if like else "")

    for name in texts:
        text = with_its_like(name)
        worksheet = WORKSHEETS[name]
        assert [c.key for c in (*worksheet.keys, *worksheet.columns) if f"`{c.key}`" not in text] == []
    assert "`= M × EF`" in texts["3C3-urea"]
