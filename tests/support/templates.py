"""A downloaded template, edited as a user would in a spreadsheet program."""

import io

import openpyxl

from tests.support.imports import fetched

FIRST_LINE = 4


class Workbook:
    """`lines` are a sheet's lines as dictionaries. Change, sort, add or remove them, and take `saved()`."""

    def __init__(self, content, worksheet="3A-ch4"):
        self.book = openpyxl.load_workbook(io.BytesIO(content))
        self.sheet = self.book[worksheet]
        self.heads = [cell.value.partition(" [")[0] for cell in self.sheet[FIRST_LINE - 1]]
        rows = self.sheet.iter_rows(FIRST_LINE, values_only=True)
        self.lines = [dict(zip(self.heads, row, strict=True)) for row in rows]

    def all(self, **cells):
        return [line for line in self.lines if cells.items() <= line.items()]

    def line(self, **cells):
        [line] = self.all(**cells)
        return line

    def rename(self, old, new):
        for line in self.all(subcategory=old):
            line["subcategory"] = new

    def delete(self, **cells):
        self.lines = [line for line in self.lines if line not in self.all(**cells)]

    def set(self, setting, value):
        [row] = [row for row in self.book["submission"].iter_rows() if row[0].value == setting]
        row[1].value = value

    def saved(self):
        self.sheet.delete_rows(FIRST_LINE, self.sheet.max_row)
        for number, line in enumerate(self.lines, FIRST_LINE):
            for column, head in enumerate(self.heads, 1):
                self.sheet.cell(number, column, line.get(head))
        self.book.save(content := io.BytesIO())
        return content.getvalue()


def downloaded(submission, worksheet=""):
    """The whole submission's template, opened at 3A-ch4, or one worksheet's."""
    return Workbook(fetched(submission, f"template/?worksheet={worksheet}"), worksheet or "3A-ch4")
