"""What an analyst has chosen on the page."""

from collections.abc import Mapping
from typing import NamedTuple

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError
from ntd_impact.model.settings import PRESETS, RULES, Settings, changed


class Choices(NamedTuple):
    year: int | None = None  # None: the files' own
    method: str = ""  # "": a workbook's own settings, else the default method
    carry_forward: bool = False
    carry_burden: bool = False
    changes: Mapping[str, object] = {}  # single settings

    def settings(self, own: Settings) -> Settings:
        return changed(self._method_or(own), self.changes)

    def _method_or(self, own: Settings) -> Settings:
        return Settings.preset(self.method) if self.method else own

    def updated(self, form: Mapping[str, str], own: Settings) -> "Choices":
        new = Choices(
            year_from(form, "year"), form.get("method", ""), "carry_forward" in form, "carry_burden" in form
        )
        base = new._method_or(own)
        if "reset" in form:
            return new
        # Another method undoes the changes that would make it no longer that method.
        undone = {name for preset in PRESETS.values() for name in preset} if new.method != self.method else ()
        kept = {name: value for name, value in self.changes.items() if name not in undone}
        # Each setting is sent with the value that it was shown with.
        edited = {
            name: form[name] for name in RULES if form.get(name) != form.get(f"shown_{name}") and name in form
        }
        chosen = changed(base, kept | edited)
        return new._replace(
            changes={n: getattr(chosen, n) for n in RULES if getattr(chosen, n) != getattr(base, n)}
        )


def year_from(fields: Mapping[str, str], name: str) -> int | None:
    year = fields.get(name, "").strip()
    if year not in ("", *map(str, range(FIRST_YEAR, LAST_YEAR + 1))):
        raise InputError(f"'{year}' is not a year. Write it with four digits, or leave it empty.")
    return int(year) if year else None
