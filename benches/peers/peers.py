"""Time one call of a Python peer: `peers.py TASK FILE` prints its seconds and its answer as JSON."""

import csv
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def timed(call: Callable[[], T]) -> tuple[float, T]:
    """The median time of up to five calls within about two seconds, and the last result."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if len(times) == 5 or sum(times) > 2:
            return statistics.median_low(times), result


def orderings(path: Path) -> tuple[int, list[tuple[int, ...]]]:
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    ranked = (sorted((int(rank), item) for item, rank in enumerate(row) if rank) for row in rows)
    return len(header), [tuple(item for _, item in row) for row in ranked]


def highs(path: Path) -> tuple[float, float | None]:
    """Add up to 40n violated triangles a round, then ask for integrality.

    Only the time inside HiGHS counts, not the search for triangles in NumPy. It gives up, with
    no answer, after 60 s of that.
    """
    import highspy
    import numpy as np

    above = np.array(json.loads(path.read_text()))
    n = len(above)
    first, second = np.triu_indices(n, 1)
    count = len(first)
    index = np.zeros((n, n), dtype=np.int32)
    index[first, second] = np.arange(count)

    def violated(values: Any) -> Any:
        x = np.zeros((n, n))
        x[first, second] = values
        found = []
        for j in range(1, n - 1):
            total = x[:j, j, None] + x[None, j, j + 1 :] - x[:j, j + 1 :]
            excess = np.maximum(total - 1, -total)
            i, k = np.nonzero(excess > 1e-6)
            found.append(
                np.column_stack(
                    [excess[i, k], index[i, j], index[j, k + j + 1], index[i, k + j + 1]]
                )
            )
        # Equally violated triangles in index order crowd onto a few items, and slow HiGHS tenfold.
        every = np.random.default_rng(1).permutation(np.concatenate(found))
        worst = np.argsort(-every[:, 0].round(6), kind="stable")[: 40 * n]
        return every[worst, 1:].astype(np.int32)

    def solve() -> tuple[float, float | None]:
        untyped: Any = highspy
        solver = untyped.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("time_limit", 60.0)
        columns = np.arange(count, dtype=np.int32)
        solver.addVars(count, np.zeros(count), np.ones(count))
        solver.changeColsCost(count, columns, above[first, second] - above[second, first])
        seconds = 0.0
        while True:
            start = time.perf_counter()
            solver.run()
            seconds += time.perf_counter() - start
            if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
                return seconds, None
            values = np.array(solver.getSolution().col_value)
            cuts = violated(values)
            if len(cuts):
                rows = len(cuts)
                starts = np.arange(0, 3 * rows, 3, dtype=np.int32)
                solver.addRows(
                    rows,
                    np.zeros(rows),
                    np.ones(rows),
                    3 * rows,
                    starts,
                    cuts.ravel(),
                    np.tile([1.0, 1.0, -1.0], rows),
                )
            elif np.abs(values - values.round()).max() > 1e-6:
                solver.changeColsIntegrality(
                    count, columns, np.full(count, highspy.HighsVarType.kInteger)
                )
            else:
                return seconds, float(
                    np.where(values > 0.5, above[first, second], above[second, first]).sum()
                )

    runs = [solve()]
    while len(runs) < 5 and runs[0][0] < 0.3:
        runs.append(solve())
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


def bioconsert(path: Path) -> tuple[float, float]:
    import corankco

    data = corankco.Dataset.from_raw_list(
        [[{item} for item in order] for order in orderings(path)[1]]
    )
    # A tie costs as much as a disagreement, so this is the cost of a strict ranking.
    scheme = corankco.ScoringScheme(
        [[0.0, 1.0, 1.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 1.0, 1.0, 0.0]]
    )

    def solve() -> Any:
        return corankco.BioConsert().compute_consensus_rankings(
            data, scheme, return_at_most_one_ranking=True
        )

    solve()  # The first call compiles.
    seconds, found = timed(solve)
    return seconds, float(found.kemeny_score)


def choix_top(path: Path) -> tuple[float, float]:
    import choix

    n, orders = orderings(path)
    choices = [
        (winner, tuple(item for item in range(n) if item not in order[: at + 1]))
        for order in orders
        for at, winner in enumerate(order[: n - 1])
    ]
    seconds, parameters = timed(lambda: choix.ilsr_top1(n, choices))
    return seconds, float(choix.log_likelihood_top1(choices, parameters))


def choix_subsets(path: Path) -> tuple[float, float]:
    import choix

    n, orders = orderings(path)
    seconds, parameters = timed(lambda: choix.ilsr_rankings(n, orders))
    return seconds, float(choix.log_likelihood_rankings(orders, parameters))


def kendalltau(path: Path) -> tuple[float, float]:
    import numpy as np
    from scipy import stats

    first, second = np.array(json.loads(path.read_text()))
    seconds, result = timed(lambda: stats.kendalltau(first, second))
    return seconds, float(round((1 - result.statistic) * len(first) * (len(first) - 1) / 4))


def read_csv(path: Path) -> tuple[float, float]:
    import pandas

    start = time.perf_counter()
    rows = len(pandas.read_csv(path))
    return time.perf_counter() - start, rows


TASKS: dict[str, Callable[[Path], tuple[float, float | None]]] = {
    "highs": highs,
    "bioconsert": bioconsert,
    "choix-top": choix_top,
    "choix-subsets": choix_subsets,
    "kendalltau": kendalltau,
    "pandas": read_csv,
}

if __name__ == "__main__":
    elapsed, answer = TASKS[sys.argv[1]](Path(sys.argv[2]))
    print(json.dumps({"seconds": elapsed, "answer": answer}))
