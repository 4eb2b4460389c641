"""The features of Masada and Bunescu (2019), appendix C, and a choice among them by family."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from segcrf._engine.features.template import BASSES, Template
from segcrf._music.chords.vocabulary import ROLES
from segcrf._support.errors import ArgumentError

FEATURE_FAMILIES = (
    "purity",
    "coverage",
    "bass",
    "figuration",
    "accent",
    "bigram",
    "augmented-sixth",
    "suspended-power",
)

# For each family of chords, the roles whose share of each statistic is a feature.
_SHARES: dict[str, dict[str, Sequence[str]]] = {
    "triad": dict.fromkeys(("duration", "accent", "time", "bass_time", "bass_accent"), ROLES),
    "augmented-sixth": {
        **dict.fromkeys(("duration", "accent", "bass_time"), ("root", "fifth")),
        "time": ("root",),
    },
    "suspended-power": {
        **dict.fromkeys(("duration", "accent", "bass_time"), ("root", "added")),
        "time": ("root",),
    },
}


@dataclass(frozen=True)
class FeatureSet:
    """What a model has weights for."""

    templates: tuple[Template, ...]
    bigrams: bool = True  # the two qualities at a change of segment, and the interval of the roots
    change_accent: bool = True  # the metrical level at which a segment starts


def topic_of(template: Template) -> str:
    """Return whether a template is about ``purity``, ``coverage`` or the ``bass``."""
    if "bass" in template.statistic:
        return "bass"
    return "purity" if template.test == "share" and not template.roles else "coverage"


def _chord_family_templates(family: str) -> Iterator[Template]:
    def template(name: str, statistic: str, test: str, *roles: str) -> Template:
        return Template(f"{family}.{name}", statistic, roles, test=test, family=family)

    for role in ROLES:
        yield template(f"{role}.present", "duration", "present", role)
    if family == "triad":
        yield template("complete", "duration", "complete")
    if family != "augmented-sixth":
        yield template("added.absent", "duration", "absent", "added")
        yield template("added.outlasts_root", "duration", "exceeds", "added", "root")
    for statistic in BASSES:
        for role in ROLES:
            yield template(f"{role}.{statistic}", statistic, "present", role)
    for statistic, roles in _SHARES[family].items():
        for role in roles:
            yield template(f"{role}.{statistic}", statistic, "share", role)


_PLAIN = (
    *(Template(f"purity.{statistic}", statistic) for statistic in ("count", "duration", "accent")),
    *(template for family in _SHARES for template in _chord_family_templates(family)),
)
PAPER_TEMPLATES = (
    *_PLAIN,
    *(replace(plain, name=f"{plain.name}.controlled", controlled=True) for plain in _PLAIN),
)


def choose_features(features: str | Iterable[str | Template] | None = None) -> FeatureSet:
    """Return the named families of the paper, all by default, and any templates listed with them.

    A template of the paper is kept if all the families that it belongs to are. A string is split
    at commas.

    >>> [template.name for template in choose_features("purity,bigram").templates]
    ['purity.count', 'purity.duration']
    """
    if isinstance(features, str):
        features = [name.strip() for name in features.split(",")]
    listed = list(FEATURE_FAMILIES if features is None else features)
    names = {name for name in listed if not isinstance(name, Template)}
    for name in names - set(FEATURE_FAMILIES):
        raise ArgumentError(f"features: {name!r} is not one of {', '.join(FEATURE_FAMILIES)}")
    templates = [template for template in PAPER_TEMPLATES if _families_of(template) <= names]
    templates += [t for t in listed if isinstance(t, Template) and t not in templates]
    if len({template.name for template in templates}) < len(templates):
        raise ArgumentError("features: two templates have the same name")
    if not templates:
        raise ArgumentError("features: needs purity, coverage, bass or a template")
    return FeatureSet(tuple(templates), "bigram" in names, "accent" in names)


def _families_of(template: Template) -> set[str]:
    families = {topic_of(template)}
    if template.controlled:
        families.add("figuration")
    if "accent" in template.statistic:
        families.add("accent")
    if template.family not in (None, "triad"):
        families.add(str(template.family))
    return families
