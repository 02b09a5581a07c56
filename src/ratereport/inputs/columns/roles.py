"""Which column plays which role."""

import re
from collections.abc import Iterable

from ratereport.config.data import Source
from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import folded, key
from ratereport.domain.seasons import MONTH, QUARTER, WEEK
from ratereport.inputs.grid.raw import RawTable

# For each role, groups of usual names. A name in an earlier group wins over one in a later group.
_USUAL = {
    "year": [
        "year",
        "yr years calendaryear yearofdeath deathyear yearofregistration registrationyear financialyear fiscalyear"
        " eventyear yearofdiagnosis timeperiod jahr année annee año",
        "yearcode period",
    ],
    "age": [
        "age",
        "agegroup agegroups ageband agebands agegrp agegp agecat agecategory agerange ageclass ages ageyears"
        " ageinyears ageatdeath agegroupyears tenyearagegroups fiveyearagegroups singleyearages alter altersgruppe",
    ],
    "sex": ["sex", "gender sexe sexo geschlecht", "sexcode gendercode"],
    "cause": [
        "cause",
        "causes causeofdeath causegroup causename underlyingcause underlyingcauseofdeath",
        "injurytype mechanism injurymechanism icd10113causelist icdchapter icdsubchapter icd10",
    ],
    "events": [
        "events",
        "deaths death cases admissions hospitalisations hospitalizations injuries fatalities diagnoses visits"
        " numberofdeaths numberofcases numberofevents numberofadmissions ndeaths ndths deathcount casecount"
        " eventcount observed numerator",
        "count counts number n value obsvalue",
    ],
    "population": [
        "population",
        "pop pops popn populations personyears persontime pyears pyrs personyrs py denominator populationestimate"
        " midyearpopulation populationcount erp",
    ],
    "date": [
        "date",
        "dateofdeath deathdate dod eventdate dateofevent admissiondate dateofadmission admitdate diagnosisdate",
    ],
    "birth": ["birth", "dateofbirth birthdate dob"],
    "code": [
        "code",
        "icd icd10 icdcode icd10code ucod underlyingcodcode underlyingcausecode causecode externalcause ecode",
    ],
    "person": ["person", "personid patientid"],
    "entry": ["entry", "entrydate dateofentry startdate"],
    "exit": ["exit", "exitdate dateofexit enddate"],
    "rate": [
        "rate",
        "adjrate adjustedrate ageadjustedrate standardised standardized standardisedrate standardizedrate"
        " agestandardisedrate agestandardizedrate stdrate asr asmr dsr",
    ],
    "se": ["se", "standarderror stderr stderror ratese adjratese ageadjustedratestandarderror standardisedse"],
}
USUAL_NAMES = {role: [group.split() for group in groups] for role, groups in _USUAL.items()}
# Names that are taken for the values of a file that holds one kind of value only.
_ANY_VALUE = ["count", "counts", "number", "n", "value", "obsvalue", "weight", "weights", "share", "proportion"]
_SEASON_WORDS = {
    MONTH: "month mth monthcode monthofdeath deathmonth yearmonth monat mois mes maand",
    QUARTER: "quarter qtr yearquarter quartal trimestre kwartaal",
    WEEK: "week weeknumber isoweek epiweek woche semaine semana",
}
_NOT_A_LABEL = re.compile(
    r"\b(rates?|lower|upper|se|sd|ci|lcl|ucl|percent|pct|notes?|footnotes?|comments?|flags?|status|source|id"
    r"|index|unnamed|row ?names|standard error|life lost)\b|qf$|%|^$|^x$"
)


def expected_names(source: Source, others: Iterable[str]) -> frozenset[str]:
    """The keys of every column name that would mark a row as the header."""
    usual = [name for groups in USUAL_NAMES.values() for group in groups for name in group]
    named = [*source.columns.values(), *source.where, *source.exclude, *source.fill_down, *others]
    return frozenset([*usual, *map(key, named)])


def describes_strata(header: str) -> bool:
    """Whether a column with no role might tell strata apart, unlike notes, flags, rates and other counts."""
    counts = [*USUAL_NAMES["events"][1], *USUAL_NAMES["population"][1], "events", "population"]
    return not _NOT_A_LABEL.search(folded(header).replace("_", " ")) and key(header) not in counts


def words_in(header: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))


def is_other_time(header: str) -> bool:
    """Whether a column such as `birth month` is about some other time than that of the event."""
    others = {"age", "birth", "born", "dob", "day", "follow", "followup", "survival", "gestation", "gestational"}
    return bool(others & set(words_in(header)))


def season_of(header: str) -> str | None:
    """Month, quarter or week, if a column's name says that it is one."""
    words = words_in(header)
    if is_other_time(header):
        return None
    return next((kind for kind, names in _SEASON_WORDS.items() if set(names.split()) & {*words, key(header)}), None)


def assign_roles(table: RawTable, source: Source, roles: list[str], only_value: str | None) -> dict[str, int]:
    """The column for each role that the file has. `only_value` is the role of a bare `Value` column."""
    by_key = {key(role): role for role in roles} | {"gender": "sex"}
    found: dict[str, int] = {}
    for ours, theirs in source.columns.items():
        if key(ours) not in by_key and table.find(ours) is not None and key(theirs) in by_key:
            raise UserError(f"{table.name}: `columns` takes our name first.\nWrite `{theirs}: {ours}`.")
        if key(ours) not in by_key and (offer := nearest(ours, roles)).startswith("Did"):
            raise UserError(f"{table.name}: `columns` names `{ours}`, which nothing uses. {offer}")
        found[by_key.get(key(ours), ours)] = table.require(theirs, f"columns: {ours}")
    added = {key(name) for name in source.add}
    for role in sorted(roles, key=lambda role: role in USUAL_NAMES):
        if role in found or key(role) in added:
            continue
        groups = USUAL_NAMES.get(role, [[key(role)]]) + ([_ANY_VALUE] if role == only_value else [])
        for group in groups:
            free = {index: header for index, header in enumerate(table.header) if index not in found.values()}
            matches = [index for index, header in free.items() if key(header) in group]
            if len(matches) > 1:
                headers = [table.header[index] for index in matches]
                raise UserError(
                    f"{table.name}: the columns {listed(f'`{header}`' for header in headers)} could each be `{role}`.\n"
                    f"Rename all but one, or choose with `columns: {{{role}: {headers[0]}}}`."
                )
            if matches:
                found[role] = matches[0]
                break
    return found


def missing_column(table: RawTable, role: str, hint: str = "") -> UserError:
    headers = [header for header in table.header if header]
    guess = nearest(role, headers)
    seen = guess if guess.startswith("Did") else f"Its columns are {listed(headers, most=15)}."
    return UserError(
        f"{table.name}: there is no `{role}` column. {seen}\n"
        f"Add one, or name it: `{{file: ..., columns: {{{role}: ITS NAME}}}}`.{hint}"
    )
