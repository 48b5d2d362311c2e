"""Finds the areas and charging years in a study, an area folder or a year folder."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from cdcm_pipeline.problems import InputError, Problem, quoted, refusal, suggestion
from cdcm_pipeline.rules.years import parse_year

HISTORY_FOLDER = "settlement"
# Within the outputs.
WORK_FOLDER = ".work"
_NEARLY_A_YEAR = re.compile(r"(19|20)\d\d\D{0,3}\d{0,4}")
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class Area:
    name: str
    folder: Path
    # The folder of outputs in which to look for the area's issued tariffs, if any.
    outputs: Path | None = None

    @property
    def years(self) -> dict[str, Path]:
        """The year folders, oldest first."""
        found = ((parse_year(child.name), child) for child in visible_children(self.folder) if child.is_dir())
        return dict(sorted((year, folder) for year, folder in found if year))

    @property
    def history_folder(self) -> Path | None:
        named = (child for child in visible_children(self.folder) if child.name.lower() == HISTORY_FOLDER)
        return next((child for child in named if child.is_dir() and any(True for _ in files_under(child))), None)

    def misnamed_folders(self) -> list[Problem]:
        """A problem for each folder that was probably meant to be read, but whose name stops that."""
        problems = []
        years = self.years
        for child in (child for child in visible_children(self.folder) if child.is_dir()):
            year = parse_year(child.name)
            if year and years[year] != child:
                message = f"This folder and {years[year].name} are both the year {year}. Keep one."
                problems.append(Problem(message, file=child.name))
            elif not year and _NEARLY_A_YEAR.match(child.name):
                message = "This folder is not read: a charging year is named like 2022-23. Rename it if it is one."
                problems.append(Problem(message, "warning", file=child.name))
            elif child.name.lower() != HISTORY_FOLDER and child.name.lower().startswith("set") and "ment" in child.name:
                message = f"This folder is not read. If it holds half-hourly history, rename it {HISTORY_FOLDER}."
                problems.append(Problem(message, "warning", file=child.name))
        return problems


@dataclass(frozen=True)
class AreaYear:
    """One area and charging year. The year needs no folder of its own if a command can do without one."""

    area: Area
    year: str

    def __str__(self) -> str:
        return f"{self.area.name} {self.year}"


def is_clutter(name: str) -> bool:
    """Whether a file is hidden, or is one that Excel, LibreOffice, Windows or macOS leaves beside real ones."""
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def visible_children(folder: Path) -> list[Path]:
    try:
        return sorted(child for child in folder.iterdir() if not is_clutter(child.name))
    except OSError as error:
        raise refusal(f"This folder cannot be read: {error.strerror}.", str(folder)) from None


def files_under(folder: Path, _above: tuple[Path, ...] = ()) -> list[Path]:
    """Every file at any depth. Links are followed, but never round in a circle."""
    real = folder.resolve()
    if real in _above:
        return []
    children = visible_children(folder)
    return [file for child in children for file in (files_under(child, (*_above, real)) if child.is_dir() else [child])]


def charging_year(text: str) -> str:
    year = parse_year(str(text))
    if not year:
        raise refusal(f"Found the year {quoted(text)}, but a charging year is written like 2022-23.")
    return year


def existing_folder(path: Path) -> Path:
    if not path.is_dir():
        remedy = "It is a file: give the folder that holds it." if path.exists() else "Check the path."
        raise refusal(f"There is no such folder. {remedy}", str(path))
    # Links keep their own names, so that one folder can serve as two areas.
    return path.resolve() if ".." in path.parts else path.absolute()


def refuse_unless_empty(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise refusal(
            "This already holds something, which is never overwritten. Give a new or empty folder.", str(folder)
        )


def area_at(path: Path, outputs: Path | None = None) -> Area:
    """The one area that a path points to, even if it has no year folders."""
    folder = existing_folder(path)
    if parse_year(folder.name) and not _areas_in(folder):
        folder = folder.parent
    areas = [] if Area(folder.name, folder).history_folder else _areas_in(folder)
    if len(areas) > 1:
        raise refusal(f"This study has several areas. Give one of their folders, such as {areas[0].folder}.", str(path))
    return replace(areas[0] if areas else Area(folder.name, folder), outputs=outputs)


def _areas_in(folder: Path) -> list[Area]:
    children = [Area(child.name, child) for child in visible_children(folder) if child.is_dir()]
    areas = [area for area in children if area.years and area.name.lower() != HISTORY_FOLDER]
    own = Area(folder.name, folder)
    # An area may itself be named like a year; what makes it an area is the year folders inside it.
    if set(own.years.values()) - {area.folder for area in areas}:
        return [own]
    return areas


def find_years(
    path: Path, area: str | None = None, year: str | None = None, outputs: Path | None = None
) -> list[AreaYear]:
    """Every area and year under a path, narrowed to one area or year if those are given."""
    folder = existing_folder(path)
    found = [AreaYear(replace(each, outputs=outputs), name) for each in _areas_in(folder) for name in each.years]
    if not found and (own_year := parse_year(folder.name)):
        found = [AreaYear(Area(folder.parent.name, folder.parent, outputs), own_year)]
    if not found:
        raise refusal(
            "There is no year folder here. Put each year's tables in <area>/<year>, such as north/2027-28. "
            "`cdcm init` writes an example.",
            str(path),
        )
    if area is not None:
        names = [each.area.name for each in found]
        found = [each for each in found if each.area.name == area] or [
            each for each in found if each.area.name.lower() == area.lower()
        ]
        if not found:
            raise refusal(f"There is no area {quoted(area)}. {suggestion(area, names)}", str(path))
    if year is not None:
        years = sorted({each.year for each in found})
        found = [each for each in found if each.year == charging_year(year)]
        if not found:
            raise refusal(f"There is no year {charging_year(year)}. The years are {', '.join(years)}.", str(path))
    return found


def find_one_year(path: Path, area: str | None = None, year: str | None = None) -> AreaYear:
    found = find_years(path, area, year)
    if len(found) > 1:
        listed = ", ".join(map(str, found[:6])) + (", …" if len(found) > 6 else "")
        raise InputError([Problem(f"This holds {listed}. Choose one with --area and --year.", file=str(path))])
    return found[0]
