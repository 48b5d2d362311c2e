"""Finds the register's EHV sites among the tariffs of Annex 2, by LLFC and MPAN."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cdcm_pipeline.files.cells import plain
from cdcm_pipeline.formats.schedule.read_ehv import codes_in, mpans_in
from cdcm_pipeline.problems import Problem, Severity
from cdcm_pipeline.rules.ehv_rates import SIDE_RATES, SIDES

Row = Mapping[Hashable, Any]


@dataclass(frozen=True)
class EhvTariff:
    """An EHV site's import tariff, or its export tariff."""

    name: str
    site: str
    is_export: bool
    llfcs: frozenset[str]
    mpans: frozenset[str]
    # By the components of a site-specific bill. The super-red rate is the first unit rate.
    rates: dict[str, float]


def ehv_tariffs(sites: pd.DataFrame) -> list[EhvTariff]:
    """Each site's import and export tariffs. One with codes but no rates, such as an exempt export, is all zero."""
    tariffs = []
    seen: Counter[str] = Counter()
    for site in sites.fillna({name: 0.0 if sites[name].dtype == float else "" for name in sites}).to_dict("records"):
        seen[site["site"]] += 1
        repeat = f" {seen[site['site']]}" if seen[site["site"]] > 1 else ""
        for side in SIDES:
            rates = {name.replace("super_red", "unit_rate_1"): site[f"{side}_{name}"] for name in SIDE_RATES}
            codes = codes_in(site[f"{side}_llfc"]), mpans_in(site[f"{side}_mpans"])
            name = f"EHV {side}{repeat}: {site['site']}"
            tariffs.append(EhvTariff(name, site["site"], side == "export", *codes, rates))
    return tariffs


@dataclass(frozen=True)
class Matcher:
    """Finds the EHV tariff of a row of the register. `source` names where the tariffs came from, for messages."""

    tariffs: list[EhvTariff]
    source: str

    def match(self, spell: Row) -> tuple[EhvTariff | None, list[Problem]]:
        """The tariff of a register row whose LLFC is no CDCM tariff's. None, with no problem, if it is not EHV."""
        llfc, mpans = spell["llfc"], _mpans_of(spell)
        coded = [each for each in self.tariffs if llfc in each.llfcs]
        listed = [each for each in self.tariffs if mpans & each.mpans]
        # An LLFC can be repeated, and a new site may not have one yet.
        found = [each for each in listed if each in coded or pd.isna(llfc) or not (coded or each.llfcs)]
        if listed and not found:
            message = f"Found {llfc}, but {self.source} lists this site's MPAN under {_named(listed)}. Make them agree."
            return None, [_at(spell, "llfc", message)]
        found = found or coded
        found = [each for each in found if plain(each.site) == plain(spell["site"])] or found
        if len(found) > 1:
            message = f"This site could be {_named(found)}. Give the site its MPANs or name in {self.source}."
            return None, [_at(spell, "llfc", message)]
        return (found[0], self._doubts(spell, found[0], listed)) if found else (None, [])

    def _doubts(self, spell: Row, tariff: EhvTariff, listed: list[EhvTariff]) -> list[Problem]:
        if pd.notna(spell["user_type"]):
            message = f"Found {spell['user_type']}, but this site is {_named([tariff])}. Clear one of them."
            return [_at(spell, "user_type", message)]
        if others := [each for each in listed if each != tariff and not _mpans_of(spell) & each.mpans <= tariff.mpans]:
            message = f"{self.source} lists one of these under {_named(others)}. Give each tariff a row of its own."
            return [_at(spell, "mpans", message)]
        if tariff.mpans and not listed:
            message = f"This is billed as {_named([tariff])}, though {self.source} lists other MPANs there. Check it."
            return [_at(spell, "llfc", message, "warning")]
        return []

    def billed_otherwise(self, spells: pd.DataFrame) -> list[Problem]:
        """A warning for each row with a CDCM tariff whose LLFC or MPAN is an EHV site's."""
        owners = {code: each for each in self.tariffs for code in (*each.llfcs, *each.mpans)}
        codes = pd.concat([spells["llfc"], spells["mpans"].fillna(spells["site"]).str.split(" ").explode()])
        shared = codes[codes.isin(owners)]
        message = "This is billed at a CDCM tariff, but {} lists {} under {}. Check which is right."
        return [
            _at(spell, "llfc", message.format(self.source, code, _named([owners[code]])), "warning")
            for spell, code in zip(spells.loc[shared.index].to_dict("records"), shared, strict=True)
        ]


def _mpans_of(spell: Row) -> frozenset[str]:
    return mpans_in(spell["mpans"] if pd.notna(spell["mpans"]) else spell["site"])


def _named(tariffs: list[EhvTariff]) -> str:
    return " or ".join(repr(each.name) for each in tariffs[:4]) + (" or others" if len(tariffs) > 4 else "")


def _at(spell: Row, column: str, message: str, severity: Severity = "error") -> Problem:
    origin = spell["origin"]
    return Problem(message, severity, file=origin.file, row=origin.row, column=column, row_name=spell["site"])
