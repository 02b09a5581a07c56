"""One honest summary of each series' trend.

The count model's single annual change stands only where nothing contradicts it. Every interval here reflects the
variation between years, which a model of independent age-by-year cells does not.
"""

import numpy as np
import pandas as pd

from ratereport.analysis.joinpoints import ROW
from ratereport.analysis.trends import Slopes
from ratereport.domain.categories import Mask, first_reason
from ratereport.stats.wald import percent_change, wald_limits

SINGLE, UNEVEN, PHASES = "single", "uneven", "phases"
COUNT_MODEL, RATES, JOINPOINT = "count model", "standardised rates", "joinpoint average"
ROSE, FELL, NO_CLEAR_CHANGE = "rose", "fell", "no clear change"
# BIC finds a bend in many straight series, so phases lead the report only on stronger evidence.
BEND_LEVEL = 0.01
# Smaller gaps between the two annual changes, on the log scale, are not worth a reader's attention.
_WORTH_SAYING = 0.002


def headlines(
    model: Slopes | None, rates: Slopes, segments: pd.DataFrame | None, tested: bool, departs: Mask, level: float
) -> pd.DataFrame:
    """`tested` says that a test chose the joinpoints. `departs` is whether screening found anything."""
    count, alpha = len(departs), 1 - level
    own = np.zeros(count, bool)
    disagree = np.zeros(count, bool)
    if model is not None:
        lower, upper = wald_limits(rates.slope, rates.error, level, rates.freedom)
        outside = ((model.slope < lower) | (model.slope > upper)) & (np.abs(model.slope - rates.slope) > _WORTH_SAYING)
        disagree = outside | ((model.slope * rates.slope < 0) & (model.p < alpha))
        own = np.isnan(rates.slope) | ~(disagree | departs | np.isnan(model.slope))
    table = pd.DataFrame(rates.columns("change", level))
    if model is not None:
        table = table.mask(pd.Series(own), pd.DataFrame(model.columns("change", level)), axis=0)
    phases = np.zeros(count, bool)
    if segments is not None:
        first = segments.drop_duplicates(ROW).set_index(ROW)
        phases = ((first["joinpoints"] > 0) & (tested | (first["bend_p"] < BEND_LEVEL))).to_numpy()
        table.loc[phases] = first.loc[phases, ["aapc", "aapc_lower", "aapc_upper", "aapc_p"]].to_numpy()
    table = table.rename(columns={"change_p": "p"})
    clear, known = table["p"] < alpha, table["change"].notna()
    steps = rates.steps if model is None else np.where(own[:, None], model.steps, rates.steps)
    return table.assign(
        pattern=first_reason({PHASES: phases, UNEVEN: departs & known, SINGLE: known}),
        direction=first_reason({ROSE: clear & (table["change"] > 0), FELL: clear, NO_CLEAR_CHANGE: known}),
        source=first_reason({JOINPOINT: phases, COUNT_MODEL: own & known, RATES: known}),
        model_differs=np.where(disagree, np.nan if model is None else percent_change(model.slope), np.nan),
        **{f"_step{at}": np.exp(step) for at, step in enumerate(steps.T)},
    )
