"""The words beside a reading: its series, run, flag and time zone.

Each parser raises ValueError, whose text completes the sentence "Found 'x', …".
"""

import re
from collections.abc import Callable
from contextlib import suppress

from cdcm_pipeline.files.cells import known_name, parse_llfc, plain
from cdcm_pipeline.problems import suggestion
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.mpans import looks_like_mpan, parse_mpan
from cdcm_pipeline.rules.tariffs import USER_TYPES
from cdcm_pipeline.settlement.measures import QUANTITIES, measure_in
from data_contracts.inputs.volumes import TARIFFS

# Amounts are whole millionths of a kWh, so that sums are exact in any order.
MICRO = 1_000_000
# A zero flagged PADDING or UNKNOWN is no reading; any other value flagged UNKNOWN counts as an estimate.
ACTUAL, ESTIMATED, PADDING, UNKNOWN, MISSING = range(5)
# `no reading` is for layout.yaml, and drops the value whatever it is.
_FLAG_WORDS = {
    ACTUAL: "a act actual actualread actualreading real measured metered valid validated good ok normal "
    "complete approved final confirmed verified active live energised",
    ESTIMATED: "e est estimate estimated estimatedread estimatedreading substitute substituted interpolated "
    "calculated derived profiled default defaulted infilled",
    PADDING: "c padding",
    UNKNOWN: "unknown missing nodata unavailable notavailable",
    MISSING: "noreading",
}
_FLAGS = {"": ACTUAL, "null": ACTUAL} | {word: flag for flag, words in _FLAG_WORDS.items() for word in words.split()}
# Each zone's offset, in half hours ahead of UTC. Clock time has no single offset.
_ZONES = dict.fromkeys(["utc", "gmt", "z", "+00:00", "0"], 0) | dict.fromkeys(["bst", "+01:00", "1", "+1"], 2)
_CLOCK_ZONES = ("europe/london", "local", "local time", "clock", "clock time", "uk", "gmt/bst", "bst/gmt")
_MPAN_IN_TEXT = re.compile(r"(?<![0-9.])(?:[0-9]{21}|[0-9]{2} ?[0-9]{4} ?[0-9]{4} ?[0-9]{3})(?![0-9])")
_RUNS = rule_table("settlement_runs").column("run")
_SERIES_NAMES = tuple(dict.fromkeys(["system", *USER_TYPES, *TARIFFS]))


def _filled(text: str) -> str:
    if not text:
        raise ValueError("but every reading must say whose it is. Fill it in.")
    return text


def parse_series(kind: str, text: str) -> str:
    """An MPAN, LLFC or user type. An unknown user type is kept as written, to be reported as unmatched."""
    if kind == "user_type":
        return user_type_named(_filled(text)) or text
    if kind == "llfc":
        return parse_llfc(_filled(text))
    # An MPAN may stand beside a name, as in `Depot (9900000007312)`, but not beside a word that would be lost.
    mpans = mpans_in(_filled(text))
    return mpans[0] if len(mpans) == 1 and not measure_in(text) else parse_mpan(text)


def mpans_in(text: str) -> list[str]:
    """The MPAN cores in some text that pass their check digit."""
    cores = []
    for candidate in _MPAN_IN_TEXT.findall(text) or [text] * (len(text) >= 13):
        with suppress(ValueError):
            cores.append(parse_mpan(candidate))
    return cores


def user_type_named(text: str) -> str | None:
    """The user type or tariff, of any year, that this names; or `system`."""
    return known_name(text, _SERIES_NAMES)


def named_series(text: str) -> tuple[str, str]:
    """The kind and name of a series that a layout names."""
    if name := user_type_named(text):
        return "user_type", name
    if looks_like_mpan(text):
        return "mpan", parse_mpan(text)
    if re.fullmatch(r"[0-9A-Za-z]{1,3}", text):
        return "llfc", parse_llfc(text)
    raise ValueError(f"which is not a user type, an LLFC or an MPAN. {suggestion(text, ['system', *USER_TYPES])}")


def parse_quantity(text: str) -> str:
    if text.upper() not in QUANTITIES:
        raise ValueError("which is not a known quantity. Use AI, AE, RI or RE.")
    return text.upper()


def parse_zone(text: str) -> int | None:
    """A time zone's offset in half hours ahead of UTC, or None for clock time."""
    if text.lower() not in (*_ZONES, *_CLOCK_ZONES):
        raise ValueError("which is not a known time zone. Use UTC, GMT, BST or clock.")
    return _ZONES.get(text.lower())


def parse_run(text: str) -> int | None:
    if text and text.upper() not in _RUNS:
        raise ValueError(f"which is not a settlement run. Use one of: {', '.join(_RUNS)}.")
    return _RUNS.index(text.upper()) + 1 if text else None


def parse_flag(text: str) -> int:
    if plain(text) not in _FLAGS or (not plain(text) and text.strip("-")):
        raise ValueError("which is not a known flag.")
    return _FLAGS[plain(text)]


def parse_flow_flag(text: str) -> int:
    if _FLAGS.get(plain(text), UNKNOWN) > PADDING:
        raise ValueError("which is not a known flag. Use A or Actual, E or Estimated, or C for padding.")
    return _FLAGS[plain(text)]


def is_flag(text: str) -> bool:
    return plain(text) not in ("", "null") and plain(text) in _FLAGS


def parse_class(text: str) -> str | None:
    if not re.fullmatch(r"[A-Ga-g]?", text):
        raise ValueError("which is not a measurement class. Use a letter from A to G.")
    return text.upper() or None


def accepts(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except ValueError:
        return False
    return True
