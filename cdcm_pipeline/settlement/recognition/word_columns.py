"""Finds the columns of codes and words: whose the readings are, what they measure, their runs and their flags."""

import re
from collections.abc import Callable

from cdcm_pipeline.problems import InputError, quoted
from cdcm_pipeline.settlement import labels
from cdcm_pipeline.settlement.labels import accepts
from cdcm_pipeline.settlement.measures import UNITS, is_only_a_measure, measure_in, spaced
from cdcm_pipeline.settlement.recognition.sample import Kind
from cdcm_pipeline.settlement.recognition.shape import Column, Shape
from cdcm_pipeline.settlement.roles import REPEATABLE_ROLES, Role

FLAG_HEADING = r"flag|status|quality|marker|estimat|\b(est|actual|a e|e a|qual|valid)\b|read(ing)? ?type"
# Headings settle what cells leave open, and claim a column whose words are unknown so that it is not passed over.
_HEADINGS = {
    Role.DIRECTION: (
        r"(?<!wind )direction|^(energy |power )?flow( type)?$|imp(ort)? ?(or )?exp|exp(ort)? ?(or )?imp|^i e\b"
        r"|^(is )?(im|ex)port( flag)?$"
    ),
    Role.RUN: r"^(settlement ?|sett |recon\w* )?run ?(type|code)?$",
    Role.UNIT: r"^(units?|uom|unit ?of ?measure\w*|measure\w* units?)$",
    Role.QUANTITY: r"quantity|obis|^(mq( ?id)?|channel( ?(type|id|no|number|name))?|measure(ment)?( type)?)$",
    Role.MEASUREMENT_CLASS: r"^(mc|meas\w* ?class( id)?)$",
    Role.LLFC: r"^(llfc( ?id| code)?|llf class|line ?loss ?factor ?class( id)?)$",
    Role.USER_TYPE: r"^(tariff|user ?type|series)$",
    Role.ZONE: r"time ?zone|^(tz|utc offset)$",
    Role.FLAG: FLAG_HEADING,
}
_MPAN_HEADING = r"^(mpan ?(core|id|number|no)?|core mpan|meter ?point ?(id)?|msid)$"
# The words of these columns describe the customer or the place, whatever they look like.
_DESCRIPTIVE_HEADING = (
    r"^(?!.*(flag|status|unit|quantity|direction))"
    r".*(address|street|town|post ?code|customer|company|supplier|region|\b(gsp|area|block|building|phase|floor)\b)"
)
_LETTER_CODE_HEADING = r"class|fuel|utility|commodity|band"
_NOT_FLAG_HEADING = r"cost|price|kwh|count|percent|periods|\b(account|site|contract|bill|invoice)\b"
# These labels change with the time, and not with the meter.
_CALENDAR_HEADING = (
    r"comment|note|remark|source|weather"
    r"|\b(day|weekday|weekend|week|month|year|quarter|season|holiday|band|rate|tou|peak|row|hour|minute|period)\b"
)
_CALENDAR_WORD = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|week(day|end)|red|amber|green|day|night|(off ?)?peak"
    r"|rate [0-9]|summer|winter"
)
_MAY_BE_BLANK = (Role.FLAG, Role.RUN, Role.MEASUREMENT_CLASS)
_YES, _NO = ("y", "yes", "t", "true", "1"), ("n", "no", "f", "false", "0")
_MAY_NOT_BE_IMPORT = re.compile(
    r"export|generation|reactive|\b(feed in|spill|injection|[ar]e$|ri$)"
    r"|^(out|outflow|delivered|received|produced|production|reverse|sell|sold|solar|pv|forecast|net)$"
)


def find_words(shape: Shape) -> None:
    _find_mpans(shape)
    for column in shape.having(None):
        role = _role_by_cells(shape, column) or _role_by_heading(column)
        if role in (Role.RUN, Role.ZONE) and (other := shape.find(role)) and other.cells != column.cells:
            raise in_doubt(shape, [other, column], role)
        if role and (role in REPEATABLE_ROLES or not shape.find(role)):
            column.role = role
    for column in shape.having(Role.FLAG, Role.DIRECTION):
        read_yes_and_no(column)


def in_doubt(shape: Shape, rivals: list[Column], role: str) -> InputError:
    """The refusal for several columns that could each have one role."""
    entries = {
        f"{chosen} is the {role}": shape.advisor.entry(
            {each.key: role if each is chosen else "ignore" for each in rivals}
        )
        for chosen in rivals[:4]
    }
    listed = " or ".join(f"{each} (first {quoted(each.cells[0])})" for each in rivals[:4])
    return shape.advisor.refusal(f"The {role} could be {listed}. {shape.advisor.either(entries)}", rivals[0].name)


def _most(column: Column, test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in column.distinct) > len(column.distinct)


def _find_mpans(shape: Shape) -> None:
    if shape.find(Role.MPAN):
        return
    holding = [column for column in shape.having(None) if _most(column, labels.mpans_in)]
    headed = [column for column in shape.having(None) if column.says(_MPAN_HEADING) and column.kind == Kind.NUMBER]
    found = [column for column in holding if column.says("mpan")] or holding or headed
    if headed and not set(headed) & set(holding) and re.fullmatch(r"[0-9 ]{13,}|.*E\+12", headed[0].distinct[0]):
        found = headed  # Its MPANs are damaged, and another number passes the check digit only by chance.
    if len({tuple(str(labels.mpans_in(cell)) for cell in column.distinct) for column in found}) > 1:
        raise in_doubt(shape, found, Role.MPAN)
    for column in holding:
        column.role = Role.LABEL
    if found:
        found[0].role = Role.MPAN


def _role_by_cells(shape: Shape, column: Column) -> Role | None:
    if column.kind != Kind.TEXT or column.says(_HEADINGS[Role.LLFC]):
        return None
    words = {cell.upper() for cell in column.distinct}
    if _most(column, labels.user_type_named):
        return Role.USER_TYPE
    if column.says(_DESCRIPTIVE_HEADING):
        return None
    if all(len(word) == 1 for word in words):
        return _role_of_letters(shape, column, words)
    if words <= {"ACTIVE", "LIVE", "ENERGISED"} and column.says("status"):
        return Role.LABEL
    is_names = column.says("name|site") and not _most(column, is_only_a_measure)
    if _most(column, _names_a_unit) or (any(map(is_only_a_measure, column.distinct)) and not is_names):
        return Role.UNIT if all(spaced(cell) in UNITS for cell in column.distinct) else Role.QUANTITY
    if words <= {"IN", "OUT"}:
        return Role.DIRECTION
    if _most(column, lambda cell: accepts(labels.parse_run, cell)):
        # R1 and R2 also name a meter's registers, whose readings would not replace each other.
        is_proven = column.says(r"run|sett|recon") or words & {"II", "SF", "RF", "DF"}
        return Role.RUN if is_proven or (len(words) == 1 and not column.says("reg|rate")) else Role.LABEL
    if words & {"UTC", "GMT", "BST", "EUROPE/LONDON"}:
        return Role.ZONE
    is_flags = any(
        re.match(r"(?i)actual|estimate|substitute|interpolate", cell) and labels.is_flag(cell) for cell in words
    )
    return Role.FLAG if is_flags or words >= {"A", "E"} or words <= {"ACT", "EST"} else None


def _names_a_unit(cell: str) -> bool:
    """Whether a cell names a unit, as `Main meter kWh` does and `Solar farm 50 kW` does not."""
    return bool(re.search(r"(?<![0-9] )\b[km](w|var)h?\b", spaced(cell)))


def _role_of_letters(shape: Shape, column: Column, letters: set[str]) -> Role | None:
    """The role of a column of single letters, among which E may mean an estimate, export or a measurement class."""
    headed = _role_by_heading(column)
    if letters == {"I", "E"}:
        return Role.DIRECTION
    if headed == Role.QUANTITY and letters <= {"I", "E"}:
        return Role.DIRECTION
    if headed or column.says(_LETTER_CODE_HEADING):
        return headed or Role.LABEL
    if letters in ({"E"}, {"C", "E"}):
        roles = {"E marks an estimate": "flag", "E marks export": "direction", "it means neither": "ignore"}
        entries = {meaning: shape.advisor.entry({column.key: role}) for meaning, role in roles.items()}
        raise shape.advisor.refusal(
            f"The 'E' in {column} could mean estimated or export. {shape.advisor.either(entries)}", column.name
        )
    if letters == {"I"}:
        return Role.DIRECTION
    return Role.FLAG if letters == {"A"} or letters >= {"A", "E"} else None


def _role_by_heading(column: Column) -> Role | None:
    role = next((role for role, pattern in _HEADINGS.items() if column.says(pattern)), None)
    if column.kind in (Kind.DATE, Kind.TIME) or (column.kind == Kind.BLANK and role not in _MAY_BE_BLANK):
        return None
    if (role == Role.FLAG and column.says(_NOT_FLAG_HEADING)) or measure_in(column.heading).unit:
        return None
    if column.kind == Kind.NUMBER and role != Role.LLFC:
        # Under `Units` or `Quantity`, numbers are the values themselves. A few small ones are codes.
        is_codes = len(column.distinct) <= 8 and all(
            re.fullmatch(r"\d{1,3}|\d\.\d+\.\d", cell) for cell in column.distinct
        )
        return role if is_codes and not column.says(r"^(units?|quantity|import|export)$") else None
    return role


def read_yes_and_no(column: Column) -> None:
    """Translate yes and no into flags or directions, under a heading such as `Estimated` or `Is export`."""
    pair = ("export", "import") if column.role == Role.DIRECTION else ("estimate", "actual")
    named = [word for word in pair if column.says(word[:-1] + r"|\best\b" * (word == "estimate"))]
    if len(named) == 1 and not column.says(r"\b(not?|non)\b"):
        other = pair[named[0] == pair[0]]
        column.words = dict.fromkeys(_YES, named[0]) | dict.fromkeys(_NO, other) | column.words


def follows_the_calendar(column: Column) -> bool:
    """Whether a label is one such as a weekday, a time band or a comment."""
    has_calendar_words = all(_CALENDAR_WORD.fullmatch(spaced(cell)) for cell in column.distinct)
    return column.says(_CALENDAR_HEADING) or (has_calendar_words and bool(column.distinct))


def would_change_meaning(column: Column, word: str) -> bool:
    """Whether a word in a column of labels could mean that its row is not an actual reading of import, as read."""
    if word.lower() in ("active", "electricity"):
        return False
    if column.says(_DESCRIPTIVE_HEADING):
        return len(word) > 2 and is_only_a_measure(word) and not measure_in(word).is_other
    if word.upper() == "E":
        return not column.says(_LETTER_CODE_HEADING) and not {"B", "D"} & set(column.distinct)
    is_estimate = word.lower() in ("est", "estimate", "estimated", "substituted", "missing")
    is_run = word.upper() in ("II", "SF", "RF", "DF") and not column.distinct
    is_measure = is_only_a_measure(word) or _names_a_unit(word) or _MAY_NOT_BE_IMPORT.search(spaced(word))
    return bool(is_estimate or is_run or is_measure)
