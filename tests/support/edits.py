"""What an analyst does to a workbook, on the values that it shows: far quicker than through openpyxl."""

import xlsxwriter
from openpyxl.utils.cell import coordinate_to_tuple
from python_calamine import CalamineWorkbook

from ntd_impact.workbook import layout

FIRST = layout.FIRST_ROW - 1  # rows and columns count from 0 here
HEADER, BAND = FIRST - 1, FIRST - 2
TEXT = "to be checked"


class Book:
    """`tabs` has each tab's rows, and `done` the edits so far, for a failing test to show."""

    def __init__(self, path):
        file = CalamineWorkbook.from_path(path)
        self.tabs = {
            name: file.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in file.sheet_names
        }
        self.done = []
        self.typed_over = []  # what the cells held
        self.sorted = []  # for each sort, the values that changed rows

    def save(self, path):
        with xlsxwriter.Workbook(path, {"in_memory": True, "strings_to_formulas": False}) as file:
            for name, rows in self.tabs.items():
                page = file.add_worksheet(name)
                for row, cells in enumerate(rows):
                    page.write_row(row, 0, cells)
        return path

    def fill(self, cells):
        """By addresses such as 'Coverage!D7'."""
        for address, value in cells.items():
            tab, cell = address.split("!")
            row, column = coordinate_to_tuple(cell)
            self.type(tab, row - 1, column - 1, value)
        return self

    def type(self, tab, row, column, value):
        self.done.append(("type", tab, row, column, value))
        rows = self.tabs[tab]
        width = max(len(rows[0]), column + 1)
        rows += [[] for _ in range(len(rows), row + 1)]
        for cells in rows:
            cells += [""] * (width - len(cells))
        self.typed_over.append(rows[row][column])
        rows[row][column] = value

    def delete_row(self, tab, row):
        self.done.append(("delete row", tab, row))
        del self.tabs[tab][row : row + 1]

    def delete_column(self, tab, column):
        self.done.append(("delete column", tab, column))
        for cells in self.tabs[tab]:
            del cells[column]

    def insert_column(self, tab, column, title="", header="", text=""):
        self.done.append(("insert column", tab, column, title, header, text))
        for row, cells in enumerate(self.tabs[tab]):
            cells.insert(column, {BAND: title, HEADER: header, FIRST: text}.get(row, ""))

    def copy_tab(self, tab, name, in_front=True):
        self.done.append(("copy tab", tab, name, in_front))
        copy = {name: [list(cells) for cells in self.tabs[tab]]}
        self.tabs = copy | self.tabs if in_front else self.tabs | copy

    def rename_tab(self, tab, name):
        self.done.append(("rename tab", tab, name))
        self.tabs = {name if old == tab else old: rows for old, rows in self.tabs.items()}

    def sort(self, tab, left, right, order):
        """Put the columns from `left` up to `right` in an `order` of the first rows of data."""
        self.done.append(("sort", tab, left, right, order))
        rows = self.tabs[tab][FIRST:]
        self.sorted.append(changed := set())
        for cells, moved in zip(rows, [rows[row][left:right] for row in order], strict=False):
            changed.update(new for old, new in zip(cells[left:right], moved, strict=True) if new != old)
            cells[left:right] = moved


def _delete_row(book, tab, chance):
    book.delete_row(
        tab, chance.randrange(FIRST, FIRST + 4) if chance.random() < 0.8 else chance.randrange(FIRST)
    )


def _new_name(book, tab, chance):
    names = [f"{tab} (2)", f"{tab} (%)", f"{tab}_", f"{tab} old", f"Backup {len(book.tabs)}"]
    return chance.choice([name for name in names if name not in book.tabs])


def _copy_tab(book, tab, chance):
    book.copy_tab(tab, _new_name(book, tab, chance), in_front=chance.random() < 0.5)


def _rename_tab(book, tab, chance):
    book.rename_tab(tab, _new_name(book, tab, chance))


def _column(book, tab, chance):
    """Half the time one that matters to a correction, as a wide sheet has few of those."""
    rows = book.tabs[tab]
    telling = [
        column
        for column, header in enumerate(rows[HEADER])
        if header == "Notes" or any(cells[column] != "" for cells in rows[FIRST : FIRST + 4])
    ]
    return chance.choice(telling if chance.random() < 0.5 else range(len(rows[HEADER]) + 1))


def _insert_column(book, tab, chance):
    title, header = chance.choice(["", "Mine"]), chance.choice(["", "Notes", "Checked by"])
    book.insert_column(tab, _column(book, tab, chance), title, header, chance.choice(["", TEXT]))


def _sort_in_part(book, tab, chance):
    left = chance.choice([0, _column(book, tab, chance)])
    right = chance.randint(left + 1, len(book.tabs[tab][HEADER]) + 1)
    count = min(4, len(book.tabs[tab]) - FIRST)
    book.sort(tab, left, right, chance.sample(range(count), count))


def _type_text(book, tab, chance):
    row = chance.randrange(FIRST, FIRST + 5) if chance.random() < 0.8 else chance.randrange(FIRST)
    book.type(tab, row, _column(book, tab, chance), TEXT)


KINDS = (_delete_row, _copy_tab, _rename_tab, _insert_column, _sort_in_part, _type_text)


def at_random(book, tabs, chance):
    """One to three edits, mostly on one of the `tabs`, so that they meet."""
    favourite = chance.choice(tabs)
    for kind in chance.choices(KINDS, weights=(2, 1, 1, 3, 4, 4), k=chance.randint(1, 3)):
        tab = favourite if chance.random() < 0.7 else chance.choice(tabs)
        if tab in book.tabs:
            kind(book, tab, chance)
