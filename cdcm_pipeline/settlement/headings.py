"""Works out the shape of a table of readings from its headings, whatever they are called."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from cdcm_pipeline.problems import InputError, quoted, refusal
from cdcm_pipeline.settlement.labels import UNITS, is_flag, named_series, quantity_named
from cdcm_pipeline.settlement.layout import Options
from cdcm_pipeline.study.cells import plain
from cdcm_pipeline.study.dates import minutes_of

SERIES_KINDS = ("mpan", "llfc", "user_type")
# Correction factors are staged like readings, in thousandths, to keep nine decimals.
CORRECTION_SCALE = 1000.0

_ROLES = {
    "mpan": "mpan mpancore mpanid mpannumber meterpoint meterpointid msid",
    "llfc": "llfc llfcid linelossfactorclass",
    "user_type": "usertype series tariff",
    "measurement_class": "measurementclass",
    "date": "settlementdate settlementday date readingdate readdate day",
    "period": "settlementperiod period sp hh halfhour periodnumber",
    "stamp": "timestamp datetime dateandtime readingtime starttime endtime start end periodstart periodend "
    "intervalstart intervalend halfhourstart halfhourend time",
    "quantity": "quantity measurementquantity measurementquantityid mq channel",
    "run": "run settlementrun runtype",
    "flag": "status flag quality actualestimated readingtype readtype",
    "unit": "unit units uom",
    "total": "total dailytotal daytotal totalkwh dailytotalkwh totalmwh",
    "correction": "gspcorrectionfactor gspgroupcorrectionfactor",
    "value": "value values consumption demand load energy advance usage",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_ZONE = re.compile(r"(utc|gmt|local|clock)$")
_UNIT = re.compile(rf"(?<![a-z])({'|'.join(UNITS)})(?![a-z])")
_OTHER_UNIT = re.compile(r"(?<![a-z])(gwh?|wh|twh?|[km]vah?|therms?|m3|[km]j)(?![a-z])")
_FLAG_WORD = re.compile(r"flag|status|type|quality")
_SLOT_WORDS = re.compile(r"(?<![a-z])(settlement|period|hh|sp|p|h|t|value|data)(?![a-z])|[()\[\]_]")
_SHORTEST_DAY = 46


@dataclass(frozen=True)
class Channel:
    """A column of values in a long table. `scale` turns it into kWh, unless each row has a unit of its own."""

    place: int
    scale: float | None
    quantity: str | None = None
    series: tuple[str, str] | None = None


@dataclass
class Shape:
    """Each place is a column's position. A wide table has `slots`; a long one has `channels`."""

    headings: list[str]
    places: dict[str, int]
    series: tuple[str, str] | None = None
    quantity: str | None = None
    channels: list[Channel] = field(default_factory=list)
    slots: list[int] = field(default_factory=list)
    # The minute of the day in each slot's heading; empty if the slots are numbered.
    slot_minutes: list[int] = field(default_factory=list)
    slot_flags: list[int] = field(default_factory=list)
    slot_scale: float | None = None
    # What a heading such as `Period end (UTC)` says.
    time: str | None = None
    stamps: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def series_kind(self) -> str | None:
        return next((kind for kind in SERIES_KINDS if kind in self.places), None)

    @property
    def value_places(self) -> list[int]:
        return self.slots or [channel.place for channel in self.channels]


def _role(heading: str) -> str | None:
    return _ROLE_OF.get(plain(heading)) or _ROLE_OF.get(_ZONE.sub("", plain(heading)))


def heading_score(row: Sequence[str]) -> int:
    """How much a row looks like headings. It must name a date or a time."""
    roles = {_role(cell) for cell in row[:500]} - {None}
    return len(roles) + any(_UNIT.search(cell.lower()) for cell in row[:500]) if roles & {"date", "stamp"} else 0


def _unit_in(text: str) -> str | None:
    found = _UNIT.search(text.lower())
    return found[1] if found else None


def recognise(headings: list[str], sample: list[list[str]], options: Options, file: str, line: int) -> Shape:
    """Raises InputError if the headings leave anything in doubt."""

    def unclear(message: str) -> InputError:
        return refusal(message, file, line)

    places: dict[str, int] = {}
    for word, role in _ROLE_OF.items():  # Where two columns could serve, the more exact name wins.
        matching = [
            place for place, heading in enumerate(headings) if word in (plain(heading), _ZONE.sub("", plain(heading)))
        ]
        if (
            len(matching) > 1
            and role not in ("flag", "value")
            and len({plain(headings[each]) for each in matching}) == 1
        ):
            raise unclear(f"The heading {quoted(headings[matching[0]])} appears twice. Keep one.")
        if matching:
            places.setdefault(role, matching[0])
    by_column = {plain(column): named_series(name) for column, name in options.series}
    shape = Shape(headings, places, by_column.pop("", None), options.quantity and options.quantity.upper())

    try:
        if "period" in places or not _find_slots(shape, sample):
            _find_time(shape)
            shape.channels = _channels(shape, by_column, options)
        else:
            places.pop("flag", None)
            places.setdefault("date", places.pop("stamp", -1))
            shape.slot_scale = _scale(shape, " ".join(headings[place] for place in shape.slots), options, assume=True)
    except ValueError as reason:
        raise unclear(str(reason)) from None
    if not (shape.series_kind or shape.series or (shape.channels and shape.channels[0].series)):
        raise unclear(
            "No column says whose readings these are. Add user_type, llfc or mpan; or name a `series` in layout.yaml."
        )

    timing = plain(headings[places.get("stamp", places.get("date", 0))])
    shape.time = "utc" if timing.endswith(("utc", "gmt")) else "clock" if timing.endswith(("local", "clock")) else None
    shape.stamps = "end" if "end" in timing else "start" if "start" in timing else None
    return shape


def _find_time(shape: Shape) -> None:
    places = shape.places
    if "period" in places:
        stamp = places.pop("stamp", -1)
        places.setdefault("date", stamp)
    elif "stamp" not in places:
        places["stamp"] = places.pop("date")
    elif "date" in places and plain(shape.headings[places["stamp"]]).startswith(("timestamp", "date")):
        del places["date"]


def _scale(shape: Shape, heading: str, options: Options, *, assume: bool = False) -> float | None:
    unit = _unit_in(heading)
    if other := _OTHER_UNIT.search(heading.lower()):
        raise ValueError(f"Found the unit {quoted(other[1])}, which is not known. Use kWh, MWh, kW or MW.")
    if unit and options.unit and unit != options.unit and "var" not in unit:
        raise ValueError(f"The heading says {unit}, but layout.yaml says {options.unit}. Make them agree.")
    if "unit" in shape.places and not unit:
        return None
    if assume and not (unit or options.unit):
        unit = _unit_in(shape.headings[shape.places["total"]]) if "total" in shape.places else None
        shape.notes += [] if unit else ["no unit is given, so kWh was assumed"]
    elif not (unit or options.unit):
        raise ValueError(
            f"The column {quoted(heading)} has no known unit. "
            "Call it kwh, mwh, kw or mw; or give `unit` in layout.yaml."
        )
    return UNITS[unit or options.unit or "kwh"]


def _channels(shape: Shape, by_column: dict[str, tuple[str, str]], options: Options) -> list[Channel]:
    headings, places = shape.headings, shape.places
    spelled = [plain(heading) for heading in headings]
    if by_column:
        for column in by_column:
            if spelled.count(column) != 1:
                raise ValueError(
                    f"layout.yaml names the column {quoted(column)}, which must be here exactly once. Check it."
                )
        return [
            Channel(spelled.index(column), _scale(shape, headings[spelled.index(column)], options), series=series)
            for column, series in by_column.items()
        ]
    if "correction" in places:
        return [Channel(places["correction"], CORRECTION_SCALE, "AI", ("gsp_correction", "GSP group"))]

    free = [
        place
        for place, heading in enumerate(headings)
        if heading and (place not in places.values() or _role(heading) == "value")
    ]
    if any(re.search(r"cumulative|register|meterread", spelled[place]) for place in free) and len(free) == 1:
        raise ValueError(CUMULATIVE_REFUSAL)
    free = [place for place in free if not re.search(r"cumulative|register|meterread", spelled[place])]
    valued = [place for place in free if _unit_in(headings[place]) or quantity_named(headings[place])]
    valued = (
        valued or [place for place in free if _role(headings[place]) == "value"] or (free if len(free) == 1 else [])
    )
    if not valued:
        raise ValueError(
            "No column of values with a known unit was found. Call it kwh, mwh, kw or mw; "
            "or give `unit`, and each column's `series`, in layout.yaml."
        )
    channels = []
    for place in valued:
        heading = headings[place]
        quantity = quantity_named(_UNIT.sub("", heading.lower()))
        if "var" in (_unit_in(heading) or ""):
            quantity = {"AI": "RI", "AE": "RE"}.get(quantity or "", quantity)
            if not (quantity or shape.quantity or "quantity" in places):
                raise ValueError(
                    f"The column {quoted(heading)} does not say if it is import or export. Add RI or RE to its name."
                )
        channels.append(Channel(place, _scale(shape, heading, options, assume=bool(quantity_named(heading))), quantity))
    quantities = [channel.quantity or "AI" for channel in channels]
    if len(set(quantities)) < len(quantities):
        listed = ", ".join(quoted(headings[place]) for place in valued[:4])
        raise ValueError(
            f"Several columns could hold the values: {listed}. Keep one, or give each its `series` in layout.yaml."
        )
    return channels


CUMULATIVE_REFUSAL = (
    "These look like cumulative meter readings, not the energy of each half hour. Supply the advances; "
    "or, if that is what they are, put `values: advances` in layout.yaml."
)


def _slot_label(heading: str) -> str | None:
    """What is left of a heading such as `kWh_1`, `H0030` or `00:00 - 00:30`, if it names a half hour."""
    text = _SLOT_WORDS.sub(" ", _OTHER_UNIT.sub(" ", _UNIT.sub(" ", heading.lower().replace("_", " ")))).strip()
    text = re.sub(r"^(1899-12-3[01]|1900-01-01) ?|^1 day, ", "", text) or ("00:00" if text else "")
    start = re.split(r"\s*(?:-|\u2013|to)\s*", text)[0]
    return start if re.fullmatch(r"[0-9]{1,4}|24[:.]30|25[:.]00", start) or minutes_of(start) is not None else None


def _find_slots(shape: Shape, sample: list[list[str]]) -> bool:
    """Whether the table has a column for each half hour. If so, finds them and their flags."""
    headings = shape.headings

    def holds_flags(place: int) -> bool:
        return any(is_flag(row[place]) for row in sample if place < len(row))

    labels = {place: label for place, heading in enumerate(headings) if (label := _slot_label(heading))}
    if len(labels) < _SHORTEST_DAY:
        return False
    slots = list(labels)
    others = [place for place in range(slots[0], len(headings)) if place not in labels]
    flags = [place for place in others if _FLAG_WORD.search(headings[place].lower()) or holds_flags(place)]
    if len(slots) >= 2 * _SHORTEST_DAY:
        half = len(slots) // 2
        slots, flags = (
            (slots[::2], slots[1::2]) if labels[slots[0]] == labels[slots[1]] else (slots[:half], slots[half:])
        )
        if not holds_flags(flags[0]) and sample:
            raise ValueError(
                "There are two columns of numbers for each half hour. Put each quantity on a row of its own."
            )
    elif len(flags) < len(slots) and slots[0] + 1 in flags:
        flags = [place + 1 for place in slots if place + 1 < len(headings)]
    shape.slots, shape.slot_flags = slots, flags if len(flags) == len(slots) else []

    texts = [labels[place] for place in slots]
    if not all(text.isdigit() and int(text) == number for number, text in enumerate(texts, start=1)):
        shape.slot_minutes = [_slot_minute(text) for text in texts]
        first, ordinary = shape.slot_minutes[0], list(dict.fromkeys(minute % 1440 for minute in shape.slot_minutes))
        if first not in (0, 30) or ordinary != [(first + 30 * slot) % 1440 for slot in range(48)]:
            raise ValueError(
                "The headings are not the day's half hours in order, from 00:00, 00:30 or 1. Correct them."
            )
    if len(slots) not in (48, 50):
        raise ValueError(f"There are {len(slots)} columns of half hours, but there must be 48 or 50. Correct them.")
    return True


def _slot_minute(label: str) -> int:
    digits = re.sub(r"[:.]", "", label)
    minutes = None if label.isdigit() else minutes_of(label)
    return int(digits) // 100 * 60 + int(digits) % 100 if minutes is None else round(minutes)
