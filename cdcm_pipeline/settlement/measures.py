"""What a value measures: its unit, whether it is active or reactive, and whether it is import or export.

A heading, a cell and layout.yaml may each tell part of this, so the parts are read separately and then combined.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

# What one of each unit is in a half hour, in kWh or kVArh.
_ACTIVE_UNITS = {"kWh": 1.0, "MWh": 1e3, "GWh": 1e6, "Wh": 1e-3, "kW": 0.5, "MW": 500.0, "GW": 5e5, "W": 5e-4}
_REACTIVE_UNITS = {name.replace("W", "VAr"): kwh for name, kwh in _ACTIVE_UNITS.items() if name[0] != "G"}
UNITS = {name.lower(): kwh for name, kwh in (_ACTIVE_UNITS | _REACTIVE_UNITS).items()}
UNIT_NAMES = {name.lower(): name for name in _ACTIVE_UNITS | _REACTIVE_UNITS}
QUANTITIES = ("AI", "AE", "RI", "RE", "UN")

_SPELLED_OUT = {"kilo ?watts?": "kw", "mega ?watts?": "mw", "watts?": "w"}
_SIGNED_CODES = {"a+": "ai", "+a": "ai", "a-": "ae", "-a": "ae", "r+": "ri", "+r": "ri", "r-": "re", "-r": "re"}
_NOT_ENERGY = re.compile(
    r"\b([km]?vah?|pf|power factor|volts?|voltage|amps?|hz|frequency|therms?|m 3|[km]j|twh?|gas|water|heat"
    r"|apparent|temp|temperature|(k?g)?co 2|carbon|cost|price|gbp|pence)\b"
)
_SCALE = re.compile(
    r"(?i)(?<![a-z])[x×*/] ?10+(?![0-9])|(?<![0-9])000s?(?![0-9])|\b10+ ?(wh|\^)|tenths|hundred|thousand|million"
)
_FILLER = re.compile(
    r"\b(energy|power|electric(ity|al)?|elec|interval|total|hh|half|hour(ly)?|data|values?|read(ing)?s?|meter(ed)?"
    r"|main|units?|channel|average|avg|demand|usage|load|per|of|from|to|grid)\b"
)
_TELLING = re.compile(
    r"(re)?active|import(ed|s)?|export(ed|s)?|generat\w+|consum\w+|\b([ar][ie]|imp|exp|(lag|lead)(g?ing)?)\b"
)


@lru_cache(4096)
def spaced(text: str) -> str:
    """Lower-case words and numbers, one space apart: `energyImport_KWh1` gives `energy import kwh 1`."""
    text = text.replace("£", " gbp ").replace("%", " percent ").replace("³", "3")
    for words, unit in _SPELLED_OUT.items():
        text = re.sub(rf"(?i)(?<![a-z]){words}(?![a-z])", unit, text)
    # Close up `k Wh` and `kW h`, then part each unit from its neighbours before capitals are taken to start words.
    text = re.sub(r"(?i)(?<![a-z])([kmg]) (?=(w|var?)h?(?![a-z]))", r"\1", text)
    text = re.sub(r"(?i)(?<![a-z])([kmg]?(?:w|var?))[ ._/-]?h(?:ours?|rs?|s)?(?![a-z0-9])", r"\1h", text)
    text = re.sub(
        r"(?i:[kmg]wh|[km]varh|kvah|kvar|(?<![a-z])varh)|(kW|MW|kVA|VAr)(?![a-z])",
        lambda unit: f" {unit[0].lower()} ",
        text,
    )
    return " ".join(
        re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text).lower())
    )


@dataclass(frozen=True)
class Measure:
    """What a value measures. A part is None if nothing in the file states it."""

    unit: str | None = None
    is_reactive: bool | None = None
    is_export: bool | None = None
    # Whether it is something other than energy, such as kVA, a power factor or gas.
    is_other: bool = False

    def __bool__(self) -> bool:
        return self != Measure()

    @property
    def quantity(self) -> str:
        return "UN" if self.is_other else ("R" if self.is_reactive else "A") + ("E" if self.is_export else "I")

    @property
    def is_power(self) -> bool:
        return not (self.unit or "h").endswith("h")

    def or_else(self, default: "Measure") -> "Measure":
        """This measure, with each missing part taken from `default`."""
        return Measure(
            self.unit or default.unit,
            default.is_reactive if self.is_reactive is None else self.is_reactive,
            default.is_export if self.is_export is None else self.is_export,
            self.is_other or default.is_other,
        )

    def combined_with(self, other: "Measure") -> "Measure":
        """What this and another measure state together. Raises ValueError, naming the two words, if they disagree."""
        if not (self.is_other or other.is_other):
            if self.unit and other.unit and UNITS[self.unit] != UNITS[other.unit]:
                raise ValueError(f"{UNIT_NAMES[self.unit]} and {UNIT_NAMES[other.unit]}")
            if {self.is_reactive, other.is_reactive} == {True, False}:
                raise ValueError("active and reactive")
            if {self.is_export, other.is_export} == {True, False}:
                raise ValueError("import and export")
        return self.or_else(other)


def _units_in(words: str) -> set[str]:
    """The units that some words name. A W counts only alone, or after a word such as `power`."""
    has_watts = re.search(r"(^|(power|demand|load|port|value|consumption|average|in) )w\b(?! [a-z])", words)
    return {word for word in words.split() if word in UNITS and (word != "w" or has_watts)}


def is_scaled(text: str) -> bool:
    """Whether a unit has a factor, as in `kWh x10` or `000s kWh`."""
    return bool(_SCALE.search(text))


@lru_cache(4096)
def measure_in(text: str) -> Measure:
    """The measure that a heading or cell states. `kWh` does not prove active power: reactive rows use it too."""
    words = _SIGNED_CODES.get(text.lower()) or spaced(text)
    units = _units_in(words)
    is_reactive = any("var" in unit for unit in units) or re.search(r"reactive|\b(r[ie]|(lag|lead)(g?ing)?)\b", words)
    is_active = re.search(r"(?<!re)(?<!in)active|\ba[ie]\b", words)
    exports, imports = (re.search(rf"\b{phase}(g?ing)?\b", words) for phase in ("lead", "lag"))
    if not (exports or imports):
        exports = re.search(r"export|generat|\b([ar]e|exp)\b", words)
        imports = re.search(r"import|\b([ar]i|imp)\b", words)
    return Measure(
        min(units) if len({UNITS[unit] for unit in units}) == 1 else None,
        True if is_reactive else False if is_active else None,
        bool(exports) if bool(exports) != bool(imports) else None,
        bool(_NOT_ENERGY.search(words)),
    )


def is_only_a_measure(text: str) -> bool:
    """Whether every word tells what is measured, as in `Active Energy Import (kWh)` but not `Export House`."""
    words = _SIGNED_CODES.get(text.lower()) or spaced(text)
    rest = _TELLING.sub(" ", _NOT_ENERGY.sub(" ", words))
    tells = rest != words or any(word in UNITS for word in rest.split() if word != "w")
    return tells and all(word in UNITS for word in _FILLER.sub(" ", rest).split())


def parse_measure(text: str) -> Measure:
    """The measure in a cell of units or quantities. Raises ValueError, whose text completes "Found 'x', …"."""
    words = spaced(text)
    if words == "un":
        return Measure(is_other=True)
    measure = measure_in(text)
    names_both_directions = "import" in words and "export" in words
    names_two_units = not measure.unit and _units_in(words)
    is_known = measure or is_only_a_measure(text) or re.fullmatch(r"elec\w*|power|energy", words)
    if not is_known or names_both_directions or names_two_units or is_scaled(text):
        raise ValueError("which is not a known unit or quantity.")
    return measure.or_else(Measure(is_export=False)) if words in ("consumption", "consumed") else measure


def parse_direction(text: str) -> Measure:
    letters = {"i": False, "in": False, "e": True, "out": True}
    return Measure(is_export=letters[text.lower()]) if text.lower() in letters else parse_measure(text)
