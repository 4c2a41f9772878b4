"""The pairing of expected calls (rows) with calls made (columns) that earns the most credit."""

from collections.abc import Callable, Sequence

# Credits are whole numbers, so that sums and ties are exact.
FULL = 10**9
Credit = Callable[[int, int], int]
# The column of each row that has one.
Pairs = dict[int, int]


def best_pairs(rows: int, stages: Sequence[Sequence[int]], credit: Credit) -> Pairs:
    """The columns of one stage have no order. A later row never pairs with an earlier stage."""
    if (pairs := _all_right_at_once(rows, stages, credit)) is not None:
        return pairs
    # The most that the stages so far can earn from the first n rows, for each n.
    best = [0] * (rows + 1)
    tables, starts = [], []
    for columns in stages:
        table = [[credit(row, column) for column in columns] for row in range(rows)]
        best, start = _with_stage(best, table)
        tables.append(table)
        starts.append(start)
    pairs, end = {}, rows
    for columns, table, start in reversed(list(zip(stages, tables, starts, strict=True))):
        assignment = _Assignment(table, len(columns))
        for row in range(start[end], end):
            assignment.add(row)
        pairs.update({row: columns[at] for row, at in assignment.column_of.items()})
        end = start[end]
    return pairs


def _all_right_at_once(rows: int, stages: Sequence[Sequence[int]], credit: Credit) -> Pairs | None:
    """The common case needs no search: each row takes the first column that is fully right."""
    pairs: Pairs = {}
    for columns in stages:
        free = list(columns)
        while (row := len(pairs)) < rows:
            found = next((column for column in free if credit(row, column) == FULL), None)
            if found is None:
                break
            pairs[row] = found
            free.remove(found)
    return pairs if len(pairs) == rows else None


def _with_stage(before: list[int], table: list[list[int]]) -> tuple[list[int], list[int]]:
    """The best totals with one more stage, and for each the first of the rows that it takes."""
    best, start = list(before), list(range(len(before)))
    ceiling = sum(map(max, zip(*table, strict=True)))
    for first in reversed(range(len(table))):
        if first and before[first] == before[first - 1]:
            continue  # To start one row sooner costs nothing.
        assignment = _Assignment(table, len(table[0]))
        for row in range(first, len(table)):
            if before[first] + ceiling <= best[row + 1]:
                break
            if assignment.total < ceiling:
                assignment.add(row)
            if before[first] + assignment.total > best[row + 1]:
                best[row + 1], start[row + 1] = before[first] + assignment.total, first
    return best, start


class _Assignment:
    """The Hungarian method, one row at a time. A row or a column may stay unpaired.

    Each row and column has a price. The two prices of any pair cover its credit, those of a chosen
    pair equal it, and whatever is unpaired has the price 0. That proves the choice to be the best.
    """

    def __init__(self, table: list[list[int]], columns: int) -> None:
        self.total = 0
        self.column_of: Pairs = {}
        self._table = table
        self._row_of: dict[int, int] = {}
        self._row_price: dict[int, int] = {}
        self._column_price = [0] * columns

    def add(self, new: int) -> None:
        prices = self._column_price
        gains = [credit - price for credit, price in zip(self._table[new], prices, strict=True)]
        top = max(gains, default=0)
        if top <= 0:
            return
        self._row_price[new] = top
        # The cheapest chain of moves ends at a free column, or with a row that gives up its own.
        cost = {column: top - gain for column, gain in enumerate(gains)}
        reached_from = dict.fromkeys(cost, new)
        passed: dict[int, int] = {}
        limit, loser, end = top, new, None
        while cost and (lowest := min(cost.values())) < limit:
            nearest = [column for column, value in cost.items() if value == lowest]
            end = next((column for column in nearest if column not in self._row_of), None)
            if end is not None:
                limit = lowest
                break
            passed[nearest[0]] = cost.pop(nearest[0])
            row = self._row_of[nearest[0]]
            base, credits = lowest + self._row_price[row], self._table[row]
            if base < limit:
                limit, loser = base, row
            for column, known in cost.items():
                if (through := base + prices[column] - credits[column]) < known:
                    cost[column], reached_from[column] = through, row
        for column, value in passed.items():
            prices[column] += limit - value
            self._row_price[self._row_of[column]] -= limit - value
        self._row_price[new] -= limit
        self.total += top - limit
        self._move(self.column_of.pop(loser, None) if end is None else end, reached_from)

    def _move(self, column: int | None, reached_from: dict[int, int]) -> None:
        while column is not None:
            row = reached_from[column]
            left = self.column_of.get(row)
            self.column_of[row], self._row_of[column] = column, row
            column = left
