"""Which of an export's locations are countries. GBD also has regions, states and provinces."""

from collections.abc import Mapping

from ntd_impact.model.source import Source
from ntd_impact.sources import countries, vocabulary
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.gbd import codes
from ntd_impact.sources.layouts.gbd.scan import Location
from ntd_impact.sources.layouts.reading import Reading
from ntd_impact.sources.layouts.rows import AGGREGATES, UNKNOWN
from ntd_impact.text import listing

US_GEORGIA = "533"
ALSO_STATES = ("GEO", "MEX", "NER")  # of the USA, Mexico and Nigeria
AMBIGUOUS = "a country or a state"
_MOST_SINGLY = 20  # more unknown names than this share one check


def _name(location: Location) -> str:
    """GBD has no ISO2 codes, so NA is never Namibia."""
    return vocabulary.unless_blank(location.name)


def _candidates(location: Location, aliases: Mapping[str, str]) -> tuple[str | None, str | None]:
    """The countries that a location's id and name stand for."""
    return countries.GBD_IDS.get(codes.whole_number(location.id)), countries.by_name(_name(location), aliases)


def may_be_country(aliases: Mapping[str, str], location: Location) -> bool:
    return location.id != US_GEORGIA and any(_candidates(location, aliases))


class Locations:
    """Each location's country, or why it is left out. Doubts become checks of the reading."""

    def __init__(self, cells: Mapping[Location, Source], reading: Reading) -> None:
        self.places: dict[Location, str] = {}
        self.left_out: dict[Location, str] = {}
        self._cells, self._reading = cells, reading
        found = {location: _candidates(location, reading.request.aliases) for location in cells}
        strange = [
            location
            for location, candidates in found.items()
            if not any(candidates) and not countries.is_aggregate(location.name)
        ]
        self._by_id = {coded for coded, _ in found.values() if coded}
        self._mostly_states = 2 * len(strange) > len(found)
        for location, (coded, named) in found.items():
            self._place(location, coded, named)
        self._report_unknown(strange)

    def _place(self, location: Location, coded: str | None, named: str | None) -> None:
        where, has_id = self._cells[location], bool(codes.whole_number(location.id))
        if location.id == US_GEORGIA or (not coded and (not named or named in self._by_id)):
            self.left_out[location] = AGGREGATES
        elif named and not coded and self._mostly_states and (has_id or named in ALSO_STATES):
            self.left_out[location] = AMBIGUOUS
            remedy = "Its id is no country's" if has_id else "Download it with ids as well as names"
            message = (
                f"'{location.name[:60]}' stands among states and provinces and is taken for one, so it is "
                f"left out. {remedy}."
            )
            self._reading.report(Code.AMBIGUOUS_COUNTRY, message, where, iso3=named)
        elif iso3 := self._reading.country(_name(location), coded or "", where, count=False):
            self.places[location] = iso3
        else:
            self.left_out[location] = AGGREGATES

    def _report_unknown(self, strange: list[Location]) -> None:
        """An id that is no country's is a state's, unless the name is like a missing country's."""
        missing = set(countries.GBD_IDS.values()).difference(self.places.values())
        unknown = [
            location
            for location in strange
            if not codes.whole_number(location.id) or countries.nearest(location.name, missing)
        ]
        self.left_out |= dict.fromkeys(unknown, UNKNOWN)
        if len(unknown) <= _MOST_SINGLY:
            for location in unknown:
                self._reading.country(_name(location), "", self._cells[location], count=False)
            return
        names = listing(sorted(location.name[:60] for location in unknown), most=_MOST_SINGLY)
        message = (
            f"{len(unknown):,} places are not known countries, so their values are left out: {names}. "
            "Download it with ids as well as names."
        )
        self._reading.report(Code.UNKNOWN_COUNTRY, message, self._cells[unknown[0]])
