"""A segment feature, described as data."""

from dataclasses import KW_ONLY, dataclass

from segcrf._music.chords.vocabulary import FAMILIES, ROLES, Quality
from segcrf._support.errors import ArgumentError

SUMMED = ("count", "duration", "accent", "time", "bass_time", "bass_accent")
BASSES = ("first_bass", "lowest_bass")
TESTS = ("share", "present", "absent", "complete", "exceeds")

BIN_NAMES = ("0", *(f"({k / 10:g}, {(k + 1) / 10:g}]" for k in range(9)), "(0.9, 1)", "1")


@dataclass(frozen=True)
class Template:
    """A question about a segment and a chord, asked alike for every root.

    Parameters
    ----------
    name : str
        Names the template's weights.
    statistic : str
        What is measured for each pitch class of the segment: the ``count``, ``duration`` or
        ``accent`` of its notes; the ``time`` for which it sounds; its ``bass_time`` or
        ``bass_accent``; or whether it is the ``first_bass`` or the ``lowest_bass``.
    roles : tuple of str
        The chord tones that are meant, among ``root``, ``third``, ``fifth`` and ``added``. Empty
        means all of them. The template is silent for a quality that lacks one that is named.
    test : str
        ``share``: the roles' part of the segment's total, with one weight for each of 12 bins.
        The other tests have one weight. ``present`` and ``absent``: the roles have some, or none.
        ``complete``: each role has some. ``exceeds``: the first of two roles has more than the
        second. The first and lowest bass allow only ``present`` and ``absent``.
    family : str, optional
        Ask only of qualities of this family.
    controlled : bool
        Leave out the notes that are figuration under the chord.

    Examples
    --------
    >>> Template("open fifth", "duration", ("root", "fifth")).weight_names[3]
    'open fifth = (0.2, 0.3]'
    """

    name: str
    statistic: str
    roles: tuple[str, ...] = ()
    _: KW_ONLY
    test: str = "share"
    family: str | None = None
    controlled: bool = False

    def __post_init__(self) -> None:
        roles = (self.roles,) if isinstance(self.roles, str) else tuple(self.roles)
        object.__setattr__(self, "roles", roles)
        if not isinstance(self.name, str) or not self.name:
            raise ArgumentError(f"{self.name!r} cannot name a template")
        self._require("statistic", self.statistic, SUMMED + BASSES)
        self._require("test", self.test, TESTS[1:3] if self.statistic in BASSES else TESTS)
        self._require("family", self.family, (*FAMILIES, None))
        for role in roles:
            self._require("role", role, ROLES)
        if len(set(roles)) < len(roles):
            raise ArgumentError(f"template {self.name!r}: a role is named twice")
        if self.test == "exceeds" and len(roles) != 2:
            raise ArgumentError(f"template {self.name!r}: 'exceeds' compares two roles")

    def _require(self, what: str, value: object, allowed: tuple[object, ...]) -> None:
        if value not in allowed:
            raise ArgumentError(f"template {self.name!r}: {what} {value!r} is not one of {allowed}")

    @property
    def weight_names(self) -> tuple[str, ...]:
        """A readable name for each of the template's weights."""
        if self.test == "share":
            return tuple(f"{self.name} = {bin_name}" for bin_name in BIN_NAMES)
        return (self.name,)


def applies(template: Template, quality: Quality) -> bool:
    """Return whether the template says anything about chords of this quality."""
    return template.family in (None, quality.family) and set(template.roles) <= set(quality.roles)
