"""Formulas that read a row's other years, or a year's other rows."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Final, Protocol

import numpy as np

from worksheets import values
from worksheets.expressions import By, Expr, Frame
from worksheets.values import KEYS, MISSING, Floats, Indices, Mask, Values

FIRST_YEAR_OF_POOLS: Final = 1900
YEARS_FOR_STEADY_STATE: Final = 5


def _begun(cells: Values) -> Mask:
    return np.asarray(np.logical_or.accumulate(cells.is_number | cells.is_incomplete, 1))


class Unbroken(Expr):
    """A series with no holes: after its first number, NO and NA are 0, and any other lack is incomplete."""

    def __init__(self, series: Expr) -> None:
        self.operands = (series,)
        self.is_activity = series.is_activity

    def evaluate(self, frame: Frame) -> Values:
        cells = self.operands[0].evaluate(frame)
        holes = Values.numbers(0).where(cells.is_nothing, MISSING)
        return holes.where(_begun(cells) & ~cells.is_number, cells)


class OverRows(Expr):
    """Each year's sum over some rows of the worksheet. Incomplete where they give nothing, or only a part."""

    reads_beyond = True

    def __init__(self, name: str, term: Expr, rows: By[bool]) -> None:
        self.symbol = name
        self.operands = (term,)
        self.rows = rows

    def evaluate(self, frame: Frame) -> Values:
        total = self.operands[0].evaluate(frame)[frame.per_row(self.rows).astype(bool)].total()[None, :]
        return total.where(total.is_filled & ~total.is_incomplete, MISSING)

    def reaches(self, frame: Frame, mask: Mask) -> Iterator[tuple[Expr, Mask]]:
        yield self.operands[0], mask.any(0) & frame.per_row(self.rows).astype(bool)[:, None]


class SpreadsheetLine(Protocol):
    """One row and year of a recurrence in a spreadsheet. `years_on` counts from this year."""

    year: int
    #: How many years the row has from this one on.
    years_left: int
    #: Whether the recurrence has a number in the year before.
    continues: bool
    #: Whether it is 0 after years that say that there was no inflow.
    starts_from_nothing: bool

    def cell(self, formula: Expr, years_on: int = 0) -> str:
        """The address of the recurrence itself, or of one of its operands."""

    def copy(self, cell: str) -> str:
        """A formula that repeats a cell."""

    def if_numbers(self, cells: Sequence[str], formula: str) -> str:
        """The formula where all these cells hold numbers. Elsewhere the result is incomplete."""


class Recurrence(Expr):
    """A stock that follows from a row's inflow, which is the first operand, and from factors.

    A subclass needs no case elsewhere: the uncertainty evaluates it on draws, so `evaluate` must read
    nothing but its operands and the years.
    """

    reads_beyond = True

    def __init__(self, inflow: Expr, *factors: Expr) -> None:
        self.operands = (Unbroken(inflow), *factors)

    def reaches(self, frame: Frame, mask: Mask) -> Iterator[tuple[Expr, Mask]]:
        """A year's stock rests on every year before it."""
        earlier = np.logical_or.accumulate(mask[:, ::-1], 1)[:, ::-1]
        for operand in self.operands:
            yield operand, earlier

    @abstractmethod
    def spreadsheet_formula(self, line: SpreadsheetLine) -> str:
        """For a line where the stock is a number."""


def _left_of_inflow(inflow: str, k: str) -> str:
    """In a spreadsheet, what is left of a year's inflow at the end of that year."""
    return f"{inflow}*(1-EXP(-{k}))/{k}"


def _first(cells: Values, begun: Mask) -> tuple[Values, Indices]:
    """Each row's cell in the first year of its series, and the position of that year."""
    starts = begun.argmax(1)
    return cells[np.arange(len(starts)), starts], starts


class _Start(Recurrence):
    """The stock when a row's series begins, shown in that year alone. It is 0 after a year with NO."""

    @abstractmethod
    def stock(self, inflow: Values, starts: Indices, years: tuple[int, ...], *factors: Floats) -> Values:
        """For each row, given the factors in its first year."""

    def evaluate(self, frame: Frame) -> Values:
        inflow, *factors = (operand.evaluate(frame) for operand in self.operands)
        begun = _begun(inflow)
        firsts = [_first(factor, begun)[0] for factor in factors]
        starts = begun.argmax(1)
        with np.errstate(all="ignore"):
            stock = self.stock(inflow, starts, frame.years, *(first.amounts for first in firsts))
        for first in firsts:
            stock = stock.where(first.is_number, first)
        stock = Values.numbers(0).where(np.asarray(inflow.is_nothing.any(1)), stock)
        return stock[:, None].only(begun & (np.arange(len(frame.years)) == starts[:, None]))


class SteadyStock(_Start):
    """The stock at which decay (k) balances the mean inflow of the first five years."""

    symbol = "steady_state"

    def stock(self, inflow: Values, starts: Indices, years: tuple[int, ...], *factors: Floats) -> Values:
        (k,) = factors
        age = np.arange(len(years)) - starts[:, None]
        window = (age >= 0) & (age < YEARS_FOR_STEADY_STATE)
        total = inflow.only(window).total(1)
        return MISSING.where(total.is_incomplete, Values.numbers(total.amounts / window.sum(1) / k))

    def reaches(self, frame: Frame, mask: Mask) -> Iterator[tuple[Expr, Mask]]:
        window = mask.copy()
        for years in range(1, YEARS_FOR_STEADY_STATE):
            window[:, years:] |= mask[:, :-years]
        yield self.operands[0], window
        yield self.operands[1], mask

    def spreadsheet_formula(self, line: SpreadsheetLine) -> str:
        if line.starts_from_nothing:
            return "0"
        first = [
            line.cell(self.operands[0], on) for on in range(min(YEARS_FOR_STEADY_STATE, line.years_left))
        ]
        k = line.cell(self.operands[1])
        return line.if_numbers([*first, k], f"AVERAGE({','.join(first)})/{k}")


class BackCastStock(_Start):
    """What an inflow built up since 1900 under decay (k), growing at the rate U to its first figure."""

    symbol = "since_1900"

    def stock(self, inflow: Values, starts: Indices, years: tuple[int, ...], *factors: Floats) -> Values:
        k, growth = factors
        first = inflow[np.arange(len(starts)), starts]
        count = np.maximum(np.array(years)[starts] - FIRST_YEAR_OF_POOLS, 0)
        # What is left of the inflow of n years ago is a geometric series in n.
        left = np.exp(-growth) * np.expm1(-(k + growth) * count) / np.expm1(-(k + growth))
        return MISSING.where(first.is_incomplete, Values.numbers(first.amounts * -np.expm1(-k) / k * left))

    def spreadsheet_formula(self, line: SpreadsheetLine) -> str:
        if line.starts_from_nothing:
            return "0"
        inflow, k, growth = map(line.cell, self.operands)
        rate, years = f"({k}+{growth})", max(line.year - FIRST_YEAR_OF_POOLS, 0)
        left = f"EXP(-{growth})*(1-EXP(-{rate}*{years}))/(1-EXP(-{rate}))"
        return line.if_numbers([inflow, k, growth], f"{_left_of_inflow(inflow, k)}*{left}")


class DecayingStock(Recurrence):
    """First-order decay. The stock at the start of each year, from the inflow, k and the first stock."""

    symbol = "decay"

    def evaluate(self, frame: Frame) -> Values:
        inflow, k, start = (operand.evaluate(frame) for operand in self.operands)
        begun = _begun(inflow)
        first, starts = _first(start, begun)
        kept = np.exp(-k.amounts)
        added = inflow.amounts * np.divide(
            -np.expm1(-k.amounts), k.amounts, np.ones(k.shape), where=k.amounts > 0
        )
        amounts, stock = np.zeros(inflow.shape), first.amounts
        for year in range(len(frame.years)):
            stock = np.where(starts == year, first.amounts, stock)
            amounts[:, year] = stock
            stock = kept[:, year] * stock + added[:, year]
        # Whatever is unknown in one year stays unknown in all later stocks.
        unknown = ((inflow.flags | k.flags) & (KEYS | values.INCOMPLETE)) * begun
        inherited = np.zeros(unknown.shape, np.uint16)
        inherited[:, 1:] = np.bitwise_or.accumulate(unknown, 1)[:, :-1]
        inherited |= (first.flags & (KEYS | values.INCOMPLETE))[:, None]
        flags = np.where(inherited & KEYS, inherited & KEYS, inherited).astype(np.uint16)
        stocks = Values(np.zeros(flags.shape), flags).where(flags > 0, Values.numbers(amounts))
        return stocks.where(begun, inflow)

    def spreadsheet_formula(self, line: SpreadsheetLine) -> str:
        if not line.continues:
            return line.copy(line.cell(self.operands[2]))
        stock, inflow, k = (line.cell(formula, -1) for formula in (self, *self.operands[:2]))
        return line.if_numbers([stock, inflow, k], f"{stock}*EXP(-{k})+{_left_of_inflow(inflow, k)}")
