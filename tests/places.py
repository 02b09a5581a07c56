"""Simulated areas with a known level and trend, and their shapes."""

import itertools
import json

import pandas as pd

# Each area's rate against the usual one, its yearly change, and its people.
AREAS = {
    "Alder": (1.6, 1.08, 2e5),
    "Birch": (1.6, 0.92, 2e5),
    "Cedar": (0.5, 1.0, 2e5),
    "Index": (1.0, 1.0, 4e5),
    "Elm <b>": (1.0, 1.0, 4e5),
    "Fir": (1.0, 1.0, 3e5),
    "Gorse": (1.0, 1.0, 7.5e3),
    "Hazel": (1.0, 1.0, 1.5e3),
}


def places(**settings):
    rows = [
        (
            year,
            area,
            age,
            round(people * 1e-3 * level * change ** (year - 2020) * (1 + 0.01 * (-1) ** year)),
            people + at,
        )
        for year, age, (at, (area, (level, change, people))) in itertools.product(
            range(2013, 2021), ["0-49", "50+"], enumerate(AREAS.items())
        )
    ]
    squares = [[[[at, 0], [at + 1, 0], [at + 1, 3], [at, 3], [at, 0]]] for at in range(len(AREAS))]
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": square}}
        for name, square in zip(AREAS, squares, strict=True)
    ]
    return {
        "events": pd.DataFrame(rows, columns=["year", "area", "age", "deaths", "population"]),
        "population": None,
        "files": {"areas.json": json.dumps({"type": "FeatureCollection", "features": features})},
        "data": {"totals": {"area": []}},
        "by": ["area"],
        "maps": {"area": {"file": "areas.json", "credit": "Simulated shapes"}},
    } | settings
