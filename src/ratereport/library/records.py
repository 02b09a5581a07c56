"""Events counted from one row per event, where a person may have several."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.library.counts import VALUES
from ratereport.library.matching import keys_of, spelt, widened
from ratereport.models.frames import require
from ratereport.stats.arrays import Floats


@dataclass(frozen=True)
class Records:
    """The table of people with its `events` counted, and each record's row in it and person."""

    frame: pd.DataFrame
    row: Ints
    person: Ints

    @classmethod
    def of(cls, frame: pd.DataFrame, records: pd.DataFrame) -> "Records":
        require(records, ["person"], "table of records")
        if "events" in frame:
            raise UserError("The events are counted from `records`. Drop the table's own `events` column.")
        if records["person"].isna().any():
            raise UserError(f"Record {records['person'].isna().idxmax()} has no `person`. Give it an identifier.")
        labels = [name for name in frame if name in records and name not in VALUES]
        if "age" in labels and not set(spelt(records["age"])) <= (bands := set(spelt(frame["age"]))):
            records = records.assign(age=widened(records["age"], bands - {ALL}))
        place = {key: at for at, key in enumerate(keys_of(frame, labels))}
        if len(place) < len(frame):
            raise UserError("A record could belong to several rows. Give `records` every label column of the table.")
        keys = keys_of(records, labels)
        extra = {key: at for at, key in enumerate(keys) if key not in place}
        for key in extra:
            if UNKNOWN not in key:
                raise UserError(f"There are events but no people for {listed(key)}. Add the population.")
            place[key] = len(place)
        if extra:
            unplaced = _in_own_spelling(records[labels].iloc[list(extra.values())], frame)
            frame = pd.concat([frame, unplaced.assign(population=0)], ignore_index=True)
        row = np.array([place[key] for key in keys], np.int64)
        return cls(frame.assign(events=np.bincount(row, minlength=len(frame))), row, pd.factorize(records["person"])[0])

    def squares(self, unit_of_row: Ints, units: int) -> Floats:
        """Σk² in each unit, where a person has k events in it. A row's unit is -1 for none."""
        pairs, events = np.unique(np.stack([unit_of_row[self.row] + 1, self.person]), axis=1, return_counts=True)
        return np.bincount(pairs[0], events**2, units + 1)[1:].astype(float)


def _in_own_spelling(rows: pd.DataFrame, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows with the table's spelling of each label, so that they join its groups."""
    own = {name: dict(zip(spelt(frame[name]), frame[name], strict=True)) for name in rows}
    return pd.DataFrame({name: [own[name].get(label, label) for label in spelt(rows[name])] for name in rows})
