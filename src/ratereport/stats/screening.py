"""Subgroup screening by logistic models (Connecticut Department of Public Health, Appendix III), for many series.

Arrays are series by row by age band, where a row is a year, or a group in a year. Each model has a level for each
band and some forced terms. A global score test of all the candidate terms comes first, then forward selection.
Observation weights are not frequencies, so every variance is a sandwich.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, expit, fdtrc

from ratereport.stats.arrays import Floats, quotient

Mask = NDArray[np.bool_]

LEVEL = 0.05
# A band's own dispersion rests on few years, so it is shrunk towards that of all bands by this many degrees of freedom.
_PRIOR_FREEDOM = 8
_NORMAL = 1e9
_FEWEST_EXPECTED = 5


class Screening(NamedTuple):
    """By series and candidate, on the log odds scale. Only the `selected` have values.

    `main` is the first forced term before any selection and after it, and `own` is that plus each departure.
    `threshold` is NaN for a series that is too thin to screen.
    """

    selected: Mask
    estimate: Floats
    error: Floats
    freedom: Floats
    p: Floats
    threshold: Floats
    own: Floats
    main: Floats
    main_error: Floats
    main_freedom: Floats


def standard_weights(population: Floats, shares: Floats) -> Floats:
    """The standard's share over the actual share, which makes each row's crude rate its standardised rate."""
    return np.nan_to_num(quotient(shares * population.sum(axis=2, keepdims=True), population))


def off_trend_years(
    events: Floats, population: Floats, shares: Floats, trend: Floats, overdispersion: bool
) -> Screening:
    """`trend` has the forced terms for each year, the slope first. With `overdispersion`, a year must stand out from
    the scatter of the other years, and not just from chance."""
    years, bands = events.shape[1:]
    terms = np.broadcast_to(np.column_stack([trend, np.eye(years)])[:, None], (years, bands, trend.shape[1] + years))
    eligible = _expected(events, population).sum(axis=2) >= _FEWEST_EXPECTED
    eligible &= eligible.sum(axis=1, keepdims=True) >= trend.shape[1] + 4
    data = _Data.of(events, population, standard_weights(population, shares), terms, trend.shape[1])
    return _screen(data, eligible, np.ones(len(events)), "years" if overdispersion else "none")


def age_slopes(events: Floats, population: Floats, trend: Floats, sexes: Floats, overdispersion: bool) -> Screening:
    """Unweighted, as in the source. `sexes` is 2 where a series shares its family of tests with the other sex."""
    eligible = (events.sum(axis=1) >= 2 * _FEWEST_EXPECTED) & ((events > 0).sum(axis=1) >= 3)
    return _by_band(events, population, np.ones_like(population), trend, eligible, sexes, overdispersion)


def age_disparities(
    events: Floats, population: Floats, shares: Floats, sexes: Floats, overdispersion: bool
) -> Screening:
    """The first half of the rows is the group's years, and the second half is the reference's."""
    half = events.shape[1] // 2
    expected = _expected(events, population)
    eligible = np.minimum(expected[:, :half].sum(axis=1), expected[:, half:].sum(axis=1)) >= _FEWEST_EXPECTED
    eligible &= (events[:, :half].sum(axis=(1, 2)) * events[:, half:].sum(axis=(1, 2)) > 0)[:, None]
    group = np.repeat([[1.0], [0.0]], half, axis=0)
    return _by_band(events, population, standard_weights(population, shares), group, eligible, sexes, overdispersion)


def _expected(events: Floats, population: Floats) -> Floats:
    return np.nan_to_num(quotient(events.sum(axis=1), population.sum(axis=1)))[:, None] * population


def _by_band(
    events: Floats,
    population: Floats,
    weights: Floats,
    forced: Floats,
    eligible: Mask,
    sexes: Floats,
    overdispersion: bool,
) -> Screening:
    rows, bands = events.shape[1:]
    common = np.broadcast_to(forced[:, None], (rows, bands, forced.shape[1]))
    terms = np.concatenate([common, forced[:, None, :1] * np.eye(bands)], axis=2)
    eligible = eligible & (eligible.sum(axis=1, keepdims=True) > 1)
    data = _Data.of(events, population, weights, terms, forced.shape[1])
    return _screen(data, eligible, sexes, "bands" if overdispersion else "none")


@dataclass(frozen=True)
class _Data:
    events: Floats
    population: Floats
    weights: Floats
    terms: Floats
    forced: int

    @classmethod
    def of(cls, events: Floats, population: Floats, weights: Floats, terms: Floats, forced: int) -> "_Data":
        return cls(events, population * (events.sum(axis=1, keepdims=True) > 0), weights, terms, forced)

    def take(self, rows: NDArray[np.intp]) -> "_Data":
        return _Data(self.events[rows], self.population[rows], self.weights[rows], self.terms, self.forced)

    def cross_products(self, cells: Floats) -> tuple[Floats, Floats, Floats]:
        """Weighted sums of products: of levels, of levels with terms, and of terms."""
        width = self.terms.shape[2]
        flat = self.terms.reshape(-1, width)
        # Most pairs of terms share no cell.
        one, other = np.nonzero(np.triu(np.abs(flat.T) @ np.abs(flat)))
        products = np.zeros((len(cells), width, width))
        products[:, one, other] = products[:, other, one] = cells.reshape(-1, len(flat)) @ (
            flat[:, one] * flat[:, other]
        )
        mixed = (cells.transpose(2, 0, 1) @ self.terms.swapaxes(0, 1)).swapaxes(0, 1)
        return cells.sum(axis=1), mixed, products


class _Fit(NamedTuple):
    """`score` and `score_covariance` are for the terms left out, allowing for those that are in."""

    coefficients: Floats
    covariance: Floats
    score: Floats
    score_covariance: Floats
    pearson: Floats


def _fit(data: _Data, active: Mask) -> _Fit:
    """Newton's method, with the levels eliminated in closed form."""
    totals = [(data.weights * values).sum(axis=1) for values in (data.events, data.population - data.events)]
    levels = np.log(np.nan_to_num(quotient(*totals), nan=1).clip(1e-12))
    coefficients = np.zeros(active.shape)
    flat, identity = data.terms.reshape(-1, active.shape[1]), np.eye(active.shape[1])
    pairs = active[:, :, None] & active[:, None]

    def equations(rows: NDArray[np.intp]) -> tuple[Floats, ...]:
        part = data.take(rows)
        risk = expit(levels[rows, None] + (coefficients[rows] @ flat.T).reshape(part.events.shape))
        residual = np.where(part.population > 0, part.events - part.population * risk, 0.0)
        variance = part.population * risk * (1 - risk)
        own, mixed, products = part.cross_products(part.weights * variance)
        own = np.where(own > 0, own, 1.0)
        ratio, weighted = mixed / own[..., None], part.weights * residual
        level_score = weighted.sum(axis=1)
        score = weighted.reshape(len(rows), len(flat)) @ flat - (level_score[:, None] @ ratio)[:, 0]
        information = products - ratio.swapaxes(1, 2) @ mixed
        # The tiny ridge lets a model with every candidate in it be fitted, though one of them is then redundant.
        ridge = identity * (1e-10 * np.einsum("sii->si", products) + 1e-12)[:, None]
        return (
            residual,
            variance,
            ratio,
            level_score / own,
            score,
            information,
            np.where(pairs[rows], information + ridge, identity),
        )

    rows = np.arange(len(levels))
    for _ in range(25):
        _, _, ratio, level_step, score, _, system = equations(rows)
        step = np.linalg.solve(system, (score * active[rows])[..., None])
        level_step, step = level_step - (ratio @ step)[..., 0], step[..., 0]
        largest = np.maximum(np.abs(step @ flat.T).max(axis=1), np.abs(level_step).max(axis=1))
        damping = 1 / np.maximum(1, largest / 1.5)[:, None]
        levels[rows] += damping * level_step
        coefficients[rows] += damping * step
        if not (rows := rows[largest > 1e-4]).size:
            break
    residual, variance, ratio, _, score, information, system = equations(np.arange(len(levels)))
    own, mixed, products = data.cross_products(data.weights**2 * variance)
    across = ratio.swapaxes(1, 2) @ mixed
    meat = products - across - across.swapaxes(1, 2) + ratio.swapaxes(1, 2) @ (ratio * own[..., None])
    inverse = np.linalg.inv(system) * pairs
    leftover = identity - information @ inverse
    pearson = np.nan_to_num(quotient(residual**2, variance))
    return _Fit(coefficients, inverse @ meat @ inverse, score, leftover @ meat @ leftover.swapaxes(1, 2), pearson)


def _joint_test(fit: _Fit, tested: Mask) -> tuple[Floats, Floats, Floats]:
    """The chi-square for the tested terms together, its degrees of freedom, and the chi-square for each."""
    variances = np.einsum("sii->si", fit.score_covariance)
    scale = np.divide(1, np.sqrt(np.abs(variances)), out=np.zeros_like(variances), where=tested & (variances > 1e-6))
    roots, vectors = np.linalg.eigh(fit.score_covariance * scale[:, None] * scale[..., None])
    z, kept = fit.score * scale, roots > 1e-6
    joint = np.divide((z[:, None] @ vectors)[:, 0] ** 2, roots, out=np.zeros_like(roots), where=kept).sum(axis=1)
    return joint, kept.sum(axis=1, dtype=float), z**2


def _dispersion(data: _Data, forced: Mask, tested: Mask, by_band: bool) -> tuple[Floats, Floats, Floats, Floats]:
    """The dispersion about the model with every candidate, and its degrees of freedom: overall, and for each band."""
    pearson = _fit(data, forced | tested).pearson
    counted = _expected(data.events, data.population) >= 1
    cells = counted.sum(axis=1)
    spent = 2 if by_band else 1 + quotient(tested.sum(axis=1) - 1, (cells > 0).sum(axis=1))[:, None]
    own_freedom = np.where(cells > spent, cells - spent, 0.0)
    own = np.where(own_freedom > 0, (pearson * counted).sum(axis=1), 0.0)
    freedom = own_freedom.sum(axis=1)
    overall = np.fmax(quotient(own.sum(axis=1), freedom), 1)
    # With one year there is nothing to estimate a dispersion from.
    prior = np.where(freedom[:, None] > 0, np.minimum(_PRIOR_FREEDOM, freedom[:, None] - own_freedom), _NORMAL)
    freedom = np.where(freedom > 0, freedom, _NORMAL)
    shrunk = np.fmax(quotient(prior * overall[:, None] + own, prior + own_freedom), 1)
    return overall, freedom, shrunk, np.maximum(prior + own_freedom, 1)


def _screen(data: _Data, eligible: Mask, sexes: Floats, allowance: str) -> Screening:
    """`allowance` is for overdispersion: `none`, within `bands`, or between `years`."""
    eligible = eligible & np.asarray((data.events < np.maximum(data.population, 1e-9)).all(axis=(1, 2)))[:, None]
    count, start = len(eligible), data.forced
    blank = {name: np.full(eligible.shape, np.nan) for name in ("estimate", "error", "freedom", "p", "own")}
    blank |= {name: np.full((count, 2), np.nan) for name in ("main", "main_error")}
    threshold = quotient(LEVEL, eligible.sum(axis=1) * sexes)
    result = Screening(
        np.zeros(eligible.shape, bool), threshold=threshold, main_freedom=np.full(count, _NORMAL), **blank
    )
    rows = np.flatnonzero(eligible.any(axis=1))
    active = np.column_stack([np.ones((count, start), bool), result.selected])
    candidates = np.column_stack([np.zeros((count, start), bool), eligible])
    overall, scale, freedom = np.ones(count), np.ones(eligible.shape), np.full(eligible.shape, _NORMAL)
    if allowance != "none" and rows.size:
        overall[rows], result.main_freedom[rows], *of_bands = _dispersion(
            data.take(rows), active[rows], candidates[rows], allowance == "bands"
        )
        if allowance == "bands":
            scale[rows], freedom[rows] = of_bands
    first, least_rank = True, 3 if allowance == "years" else 1
    while rows.size:
        fit = _fit(data.take(rows), active[rows])
        variances = np.einsum("sii->si", fit.covariance).clip(0)
        result.estimate[rows], result.error[rows] = (
            fit.coefficients[:, start:],
            np.sqrt(variances[:, start:] * scale[rows]),
        )
        result.own[rows] = fit.coefficients[:, :1] + fit.coefficients[:, start:]
        # The first pass also gives the estimate before any selection.
        stages = slice(None) if first else slice(1, None)
        result.main[rows, stages] = fit.coefficients[:, :1]
        result.main_error[rows, stages] = np.sqrt(variances[:, :1] * overall[rows, None])
        joint, rank, each = _joint_test(fit, candidates[rows] & ~active[rows])
        each = each[:, start:]
        if allowance == "years":
            waiting = ~result.selected[rows]
            others = np.maximum(rank - 1, 1)[:, None]
            scale[rows] = np.where(waiting, np.maximum((joint[:, None] - each) / others, 1), scale[rows])
            freedom[rows] = np.where(waiting, others, freedom[rows])
        p = _upper_tail(each / scale[rows], 1, freedom[rows])
        chosen = np.lexsort([-each, p])[:, 0]
        found = (p[np.arange(len(rows)), chosen] < result.threshold[rows]) & (rank >= least_rank)
        if first:
            found &= _upper_tail(joint / overall[rows], np.maximum(rank, 1), result.main_freedom[rows]) < LEVEL
        rows, chosen, p, first = rows[found], chosen[found], p[found], False
        active[rows, start + chosen] = result.selected[rows, chosen] = True
        result.p[rows, chosen], result.freedom[rows, chosen] = p[np.arange(len(rows)), chosen], freedom[rows, chosen]
    return result


def _upper_tail(chi_square: Floats, terms: Floats | int, freedom: Floats) -> Floats:
    tail = np.where(freedom < _NORMAL, fdtrc(terms, freedom, chi_square / terms), chdtrc(terms, chi_square))
    return np.maximum(tail, 1e-300)
