"""Joinpoint regression of log rates, as the US National Cancer Institute's program computes it (Kim et al. 2000)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.batched_least_squares import WeightedFit, weighted_fit
from ratereport.stats.joinpoint_search import Best, Refitter, placements, search

Indices = NDArray[np.intp]

PERMUTATIONS = 4499
_PERMUTATION_LEVEL = 0.05
_MOST_BY_DEFAULT = 7
_MOST_PLACEMENTS = 1_000_000
_CELLS_AT_ONCE = 200_000
# Less than this share of the straight line's sum of squares is rounding, and counts as a perfect fit.
_PERFECT = 1e-10


@dataclass(frozen=True)
class Series:
    """Log rates and their weights, by series and observation. A step begins at each of `breaks`."""

    time: Floats
    values: Floats
    weights: Floats
    breaks: Sequence[float] = ()

    @cached_property
    def steps(self) -> Floats:
        return (self.time[:, None] >= np.array(self.breaks, float)).astype(float)

    @cached_property
    def base(self) -> Floats:
        return np.column_stack([np.ones_like(self.time), self.time - self.time.mean(), self.steps])

    def take(self, rows: Indices | slice) -> "Series":
        return Series(self.time, self.values[rows], self.weights[rows], self.breaks)

    def broken_line(self, joinpoints: Indices, weights: Floats | None = None) -> WeightedFit:
        """The continuous fit. Its terms are those of `base`, then the change in slope at each joinpoint."""
        return weighted_fit(self.design(joinpoints), self.values, self.weights if weights is None else weights)

    def design(self, joinpoints: Indices) -> Floats:
        hinges = np.maximum(self.time[:, None] - self.time[joinpoints][:, None, :], 0)
        return np.concatenate([np.broadcast_to(self.base, (len(hinges), *self.base.shape)), hinges], axis=2)


class Segments(NamedTuple):
    """The fits of the series in `rows`, which have the same number of joinpoints. Slopes are in log rate a year.

    `edges` are the observations at which segments start and end. `bend_p` tests the joinpoints against a straight line.
    """

    rows: Indices
    edges: Indices
    slopes: Floats
    errors: Floats
    freedom: int
    step_freedom: int
    average: Floats
    average_error: Floats
    steps: Floats
    step_errors: Floats
    bend_p: Floats


def most_joinpoints(observations: int, steps: int, asked: int | None) -> int:
    """What was asked for, or NCI's default, as far as the spacing, the degrees of freedom and the search allow."""
    most = min((observations - 2) // 5, _MOST_BY_DEFAULT) if asked is None else asked
    most = max(min(most, (observations - 3 - steps) // 3), 0)
    return next((count - 1 for count in range(1, most + 1) if placements(observations, count) > _MOST_PLACEMENTS), most)


def best_fits(series: Series, most: int) -> list[Best]:
    """For each number of joinpoints up to `most`, each series' least SSE and its joinpoints."""
    size = max(1, _CELLS_AT_ONCE // sum(placements(len(series.time), count) for count in range(most + 1)))
    parts = []
    for start in range(0, len(series.values), size):
        some = series.take(slice(start, start + size))
        parts.append(search(series.time, series.base, np.sqrt(some.weights), some.values, most))
    return [Best(*map(np.concatenate, zip(*level, strict=True))) for level in zip(*parts, strict=True)]


def _floor(series: Series, fits: list[Best]) -> Floats:
    return np.asarray(_PERFECT * fits[0].sse + 1e-24 * (series.weights * (1 + series.values**2)).sum(axis=1))


def criteria(series: Series, fits: list[Best], weighted: bool) -> Floats:
    """BIC for each number of joinpoints. Weighted BIC charges up to one more parameter for each sharp joinpoint."""
    size, found = len(series.time), []
    for count, fit in enumerate(fits):
        sharpness = _sharpest(series, fit.joinpoints) if weighted and count else 0.0
        parameters = (2 + sharpness) * count + series.base.shape[1]
        found.append(np.log(np.maximum(fit.sse, _floor(series, fits)) / size) + parameters * np.log(size) / size)
    return np.column_stack(found)


def _sharpest(series: Series, joinpoints: Indices) -> Floats:
    """The largest share of the SSE that one joinpoint explains, on its two adjoining segments."""
    at, (count, bends) = np.arange(len(series.time)), joinpoints.shape
    edges = np.column_stack([np.full(count, -1), joinpoints, np.full(count, len(at))])
    # A row for each series and joinpoint.
    each = series.take(np.repeat(np.arange(count), bends))
    weights = each.weights * ((at > edges[:, :-2].reshape(-1, 1)) & (at <= edges[:, 2:].reshape(-1, 1)))
    bent, straight = (each.broken_line(joinpoints.reshape(-1, 1)[:, :used], weights).sse for used in (1, 0))
    return np.asarray(np.nan_to_num(1 - quotient(bent, straight)).clip(0, 1).reshape(count, bends).max(axis=1))


def by_permutation(series: Series, fits: list[Best], seed: int) -> Indices:
    """Test the fewest joinpoints against the most, then close in from whichever side lost."""
    most, size = len(fits) - 1, len(series.time)
    orders = np.random.default_rng(seed).permuted(np.tile(np.arange(size), (PERMUTATIONS, 1)), axis=1)
    at_once = int(np.clip(_CELLS_AT_ONCE // sum(placements(size, count) for count in range(most + 1)), 10, 500))
    floor = _floor(series, fits)

    def rejects(refitter: Refitter, row: int, null: int, other: int) -> bool:
        one = series.take(slice(row, row + 1))
        roots, joinpoints = np.sqrt(one.weights), fits[null].joinpoints[[row]]
        fitted = roots[0] * (one.design(joinpoints)[0] @ one.broken_line(joinpoints).coefficients[0])
        residuals = roots[0] * one.values[0] - fitted
        observed = fits[null].sse[row] / max(fits[other].sse[row], floor[row])
        as_extreme = 1
        for start in range(0, PERMUTATIONS, at_once):
            drawn = (fitted + residuals[orders[start : start + at_once]]).T
            as_extreme += int((refitter.least_sse(drawn, null) >= observed * refitter.least_sse(drawn, other)).sum())
            if as_extreme / (PERMUTATIONS + 1) > _PERMUTATION_LEVEL / (most - null):
                return False
        return True

    counts = np.zeros(len(series.values), np.intp)
    for row in range(len(counts)):
        other, refitter = most, Refitter(series.time, series.base, np.sqrt(series.weights[row]), most)
        while counts[row] < other and fits[counts[row]].sse[row] > floor[row]:
            if rejects(refitter, row, int(counts[row]), other):
                counts[row] += 1
            else:
                other -= 1
    return counts


def fit_joinpoints(series: Series, method: str, most: int, seed: int = 0, as_nci: bool = True) -> Iterator[Segments]:
    """`method` is `wbic`, `bic`, `permutation`, or `fixed` for exactly `most` joinpoints.

    `as_nci` leaves the steps out of the slopes' errors, which then depend on how large a step is.
    """
    fits = best_fits(series, most)
    if method == "fixed":
        counts = np.full(len(series.values), most)
    elif method == "permutation":
        counts = by_permutation(series, fits, seed)
    else:
        counts = criteria(series, fits, method == "wbic").argmin(axis=1)
    for count in np.unique(counts).tolist():
        rows = np.flatnonzero(counts == count)
        yield _segments(series.take(rows), rows, fits[count].joinpoints[rows], fits[0].sse[rows], as_nci)


def _segments(series: Series, rows: Indices, joinpoints: Indices, straight_sse: Floats, as_nci: bool) -> Segments:
    """Slopes come from the continuous fit. Their errors come from a separate line for each segment, without the
    joinpoints' own observations and with one pooled variance."""
    (count, bends), size, terms = joinpoints.shape, len(series.time), series.base.shape[1]
    fit = series.broken_line(joinpoints)
    slopes = np.column_stack([fit.coefficients[:, 1], fit.coefficients[:, terms:]]).cumsum(axis=1)
    at = np.arange(size)[:, None]
    within = np.eye(bends + 1)[(at > joinpoints[:, None, :]).sum(axis=2)]
    lines = np.concatenate([within * series.base[:, [1]], within], axis=2)
    weights = series.weights * ~(at == joinpoints[:, None, :]).any(axis=2)
    freedom = size - 3 * bends - 2
    step_freedom = freedom - len(series.breaks)
    if as_nci or not series.breaks:
        errors = _errors(weighted_fit(lines, series.values, weights), freedom)[:, : bends + 1]
    else:
        freedom = step_freedom
        levelled = series.values - fit.coefficients[:, 2:terms] @ series.steps.T
        errors = _errors(weighted_fit(lines, levelled, weights), freedom)[:, : bends + 1]
        # Only the continuous fit knows that the steps were estimated.
        errors = np.maximum(errors, _continuous_errors(fit, terms, freedom))
    stepped = np.concatenate([lines, np.broadcast_to(series.steps, (count, *series.steps.shape))], axis=2)
    separate = weighted_fit(stepped, series.values, weights)
    step_errors = _errors(separate, step_freedom)[:, 2 * (bends + 1) :]
    # A step right beside a joinpoint cannot be told from the jump between two separate lines.
    step_errors[separate.freedom > step_freedom] = np.nan
    edges = np.column_stack([np.zeros(count, np.intp), joinpoints, np.full(count, size - 1)])
    shares = np.diff(series.time[edges]) / (series.time[-1] - series.time[0])
    left = size - 2 * bends - terms
    gain = quotient((straight_sse - fit.sse).clip(0) * left, 2 * bends * np.maximum(fit.sse, _PERFECT * straight_sse))
    average, average_error = (shares * slopes).sum(axis=1), np.sqrt(((shares * errors) ** 2).sum(axis=1))
    steps = fit.coefficients[:, 2:terms]
    return Segments(
        rows,
        edges,
        slopes,
        errors,
        freedom,
        step_freedom,
        average,
        average_error,
        steps,
        step_errors,
        fdtrc(2 * bends, left, gain),
    )


def _errors(fit: WeightedFit, freedom: int) -> Floats:
    return np.asarray(np.sqrt(np.einsum("sii->si", fit.covariance) * (fit.sse / freedom)[:, None]))


def _continuous_errors(fit: WeightedFit, terms: int, freedom: int) -> Floats:
    """Each segment's slope is the first one's plus the changes at the joinpoints before it."""
    own = [1, *range(terms, fit.coefficients.shape[1])]
    summed = fit.covariance[:, own][:, :, own].cumsum(axis=1).cumsum(axis=2)
    return _errors(fit._replace(covariance=summed), freedom)
