"""The stages, and everything that each one depends on.

A stage can read only the settings and the earlier stages that are listed for it here, and its output folder is
named after a digest of exactly those. So a result cannot be stale, whatever the files' dates say.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    doing: str
    after: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    sharded: bool = False


_ESTIMATES = ("per", "confidence", "interval", "crude_interval", "ypll", "other_standards", "remedies")
_FRONT = ("event_name", "title", "organisation", "source", "published")
# The settings whose change makes two editions' rates differ without any revision to the data.
METHOD_SETTINGS = (
    "standard",
    "ages",
    "age_bands",
    "pool_years",
    "per",
    "confidence",
    "interval",
    "merge",
    "causes",
    "all_causes",
    "year_starts",
)

STAGES = {
    "read": Stage(
        "Reading the data",
        (),
        ("data", "by", "merge", "causes", "all_causes", "injury_matrix", "indirect", "year_starts"),
    ),
    "merge": Stage(
        "Merging denominators", ("read",), ("data", "by", "years", "ages", "age_bands", "merge", "true_zeros")
    ),
    "collapse": Stage(
        "Collapsing strata",
        ("merge",),
        ("by", "standard", "age_bands", "years", "pool_years", "causes", "compare", "ordered", "remedies"),
    ),
    "standardise": Stage("Standardising rates", ("collapse",), _ESTIMATES),
    "compare": Stage(
        "Comparing groups", ("collapse",), ("per", "confidence", "adjust", "indirect", "trend", "remedies")
    ),
    "trends": Stage("Modelling trends", ("collapse",), ("confidence", "trend", "breaks"), sharded=True),
    "models": Stage("Fitting the declared models", ("collapse", "compare"), ("per", "confidence", "models")),
    "hide": Stage(
        "Choosing what to hide",
        ("collapse", "standardise", "compare"),
        (*_ESTIMATES, "indirect", "small_numbers"),
        sharded=True,
    ),
    "protect": Stage(
        "Applying the rules for small numbers",
        ("read", "merge", "collapse", "standardise", "compare", "trends", "hide"),
        (*_ESTIMATES, "adjust", "indirect", "trend", "breaks", "pool_years", "small_numbers"),
    ),
    "tables": Stage("Writing the tables", ("protect",)),
    "figures": Stage("Drawing figures", ("protect",), ("event_name", "source", "colour", "sections", "profiles")),
    "html": Stage(
        "Assembling the HTML",
        ("protect", "figures"),
        (*_FRONT, "logo", "colour", "page_size", "commentary", "templates", "previous"),
    ),
    "pdf": Stage("Setting the PDF", ("html",), sharded=True),
    "xlsx": Stage("Writing the workbook", ("protect",), _FRONT),
    "publish": Stage("Publishing", ("protect", "tables")),
}
