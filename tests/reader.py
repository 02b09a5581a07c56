"""A reader who tries to work out hidden counts by linear programming, from the published CSV files alone.

It shares no code with the product. It knows the standard's weights, and is told which hidden totals could be zero:
those of a cause whose overall count is small.
"""

import functools

import highspy
import numpy as np
import pandas as pd
from scipy import sparse

_DUAL, _PRIMAL = 1, 4


def half_unit(text):
    return 0.5 * 10.0 ** -max(len(text.partition(".")[2]), 1)


def solved(report, truth, variables, weights, below=5, holds=None):
    """The small counts that the reader pins to one whole number.

    `truth` has a row for every cell of the finest table, and serves only to choose which cells to attack. `holds`
    has the labels in `truth` that make up each published label that is not one of them.
    """
    rates, by_age = (
        pd.read_csv(report / "tables" / f"{name}.csv", dtype=str, keep_default_na=False)
        for name in ("rates", "age_specific")
    )
    rates["age"] = "All"
    keys = ["cause", *variables, "age"]
    found = []
    for year, cells in truth.groupby(truth["year"].astype(str)):
        labels = {name: cells[name].astype(str).to_numpy() for name in keys}
        has = functools.cache(lambda name, label: np.isin(labels[name], (holds or {}).get(label, [label])))  # noqa: B023
        events = cells["events"].to_numpy()
        ages = by_age[by_age["year"] == year]
        people = ages.set_index(keys)["population"].astype(float).to_dict()
        rows, bounds, targets = [], [], {}
        for row in pd.concat([rates[rates["year"] == year], ages]).fillna("").to_dict("records"):
            wanted = {name: has(name, row[name]) for name in keys if row[name] != "All"}
            inside = np.ones(len(cells))
            for some in wanted.values():
                inside *= some
            count = inside @ events
            if 0 < count < below:
                targets[year, *(row[name] for name in keys)] = inside
            facts = [(inside, float(row["events"]), 0)] if row["events"] else []
            is_rare = events[wanted.get("cause", slice(None))].sum() < below
            is_whole = not wanted.keys() - {"cause"}
            if not row["events"] and row["age"] == "All" and count and (is_whole or not is_rare):
                rows.append(inside), bounds.append((1, 1e9))
            for column in ("crude", "rate"):
                if row[column] and not row["events"]:
                    facts.append((inside * 1e5 / float(row["population"]), float(row[column]), half_unit(row[column])))
            if row["standardised"]:
                group = tuple(row[name] for name in keys[:-1])
                weight = np.array(
                    [1e5 * weights[age] / people[*group, age] if age in weights else 0 for age in labels["age"]]
                )
                facts.append((inside * weight, float(row["standardised"]), half_unit(row["standardised"])))
                error, half = float(row["standardised_se"]), half_unit(row["standardised_se"])
                least, most = max(error - half, 0) ** 2, (error + half) ** 2
                facts.append((inside * weight**2, (least + most) / 2, (most - least) / 2))
            for coefficients, value, margin in facts:
                rows.append(coefficients), bounds.append((value - margin, value + margin))
        found += _pinned(np.array(rows), np.array(bounds), targets)
    return found


def _pinned(rows, bounds, targets):
    if not targets:
        return []
    scale = np.abs(rows).max(axis=1).clip(1e-12)
    matrix, (low, high) = sparse.csr_array(rows / scale[:, None]), (bounds / scale[:, None]).T
    size, solver = rows.shape[1], highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.addVars(size, np.zeros(size), np.full(size, 1e6))
    solver.addRows(len(low), low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    sums = np.array(list(targets.values()))
    least, most = np.full(len(sums), np.inf), np.full(len(sums), -np.inf)

    def is_open(at):
        return np.floor(most[at] + 1e-5) > np.ceil(least[at] - 1e-5)

    for at in range(len(sums)):
        for sign in (1, -1):
            if not is_open(at):
                found = sums @ _least(solver, sign * sums[at])
                least, most = np.minimum(least, found), np.maximum(most, found)
    return [key for at, key in enumerate(targets) if not is_open(at)]


def _least(solver, costs):
    """It goes on from its last answer, which is quick, and starts afresh if rounding errors have led it astray."""
    solver.changeColsCost(len(costs), np.arange(len(costs)), costs)
    for strategy in (_PRIMAL, _DUAL):
        solver.setOptionValue("simplex_strategy", strategy)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return solver.getSolution().col_value
        solver.clearSolver()
    raise AssertionError("the true table must satisfy what was published")
