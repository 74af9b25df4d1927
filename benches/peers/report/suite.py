"""What a part of the benchmark is: how it is measured, its targets and its tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from .names import name
from .results import Results

PHI = ["phi1", "phi2", "phi3", "phig"]


@dataclass(frozen=True)
class Ratio:
    """The median of `top`, less `allowance` and `less`'s, over the least of `bottom`'s, if any."""

    top: str
    bottom: tuple[str, ...] = ()
    allowance: float = 0.0
    less: str | None = None

    def value(self, results: Results) -> float:
        bottoms = [results[key].median for key in self.bottom if key in results]
        less = self.allowance + (results[self.less].median if self.less else 0.0)
        return (results[self.top].median - less) / min(bottoms, default=1.0)

    def is_measured(self, results: Results) -> bool:
        tops = all(key in results for key in (self.top, self.less) if key)
        return tops and (not self.bottom or any(k in results for k in self.bottom))


@dataclass(frozen=True)
class Target:
    """A bound on the worst of some ratios."""

    what: str
    case: str
    ratios: list[Ratio]
    bound: float
    is_floor: bool
    unit: str = "×"

    def worst(self, results: Results) -> float | None:
        if not all(ratio.is_measured(results) for ratio in self.ratios):
            return None
        return (min if self.is_floor else max)(ratio.value(results) for ratio in self.ratios)

    def is_met(self, value: float) -> bool:
        return value >= self.bound if self.is_floor else value <= self.bound


def at_least(what: str, case: str, top: str, bottom: str, bound: float) -> Target:
    """The key `top` measures at least `bound` times what `bottom` does."""
    return Target(what, case, [Ratio(top, (bottom,))], bound, is_floor=True)


def at_most(what: str, case: str, top: str, bottom: str, bound: float) -> Target:
    """The key `top` measures at most `bound` times what `bottom` does."""
    return Target(what, case, [Ratio(top, (bottom,))], bound, is_floor=False)


def under(what: str, case: str, key: str, bound: float, unit: str) -> Target:
    """The key measures at most `bound`, in its own unit."""
    return Target(what, case, [Ratio(key)], bound, is_floor=False, unit=f" {unit}")


def faster(
    what: str, key: str, ours: str, peer: str, times: Mapping[str, float]
) -> Iterator[Target]:
    """For each formula, `ours` is some times faster than `peer`. `key` has a gap for it."""
    for formula, bound in times.items():
        prefix = key.format(formula)
        yield at_least(what, name(formula), f"{prefix}/{peer}", f"{prefix}/{ours}", bound)


def each(formulas: list[str], *bounds: float) -> dict[str, float]:
    """One bound for each formula, or one for all."""
    return dict(zip(formulas, bounds * (len(formulas) // len(bounds)), strict=True))


@dataclass(frozen=True)
class Grid:
    """A table of medians in docs/performance.md, between the marks named `place`.

    Those with one place make one table, in the order of their suites.
    """

    place: str
    corner: str
    columns: Sequence[str]
    """Parts of keys. `names.name` gives their headings."""
    rows: Mapping[str, str]
    """Each row's label, and its key with a gap for the column."""
    of_peaks: bool = False
    """Whether it shows the greatest sample instead."""


@dataclass(frozen=True)
class Suite:
    """The measurements whose keys start with `name/`."""

    name: str
    targets: Sequence[Target] = ()
    binary: str | None = None
    """The program of `src/bin` that measures it."""
    measure: Callable[[list[str]], Results] | None = None
    """Or a function, which measures the keys that `results.is_selected` by its patterns."""
    needs: Sequence[str] = ()
    """What else must be built first: names in `build.STEPS`."""
    grids: Sequence[Grid] = ()
    plotted: Sequence[str] = ()
    """Patterns for what the page's figure shows."""

    def target_keys(self) -> set[str]:
        ratios = (ratio for target in self.targets for ratio in target.ratios)
        return {key for ratio in ratios for key in (ratio.top, ratio.less, *ratio.bottom) if key}

    def page_keys(self) -> set[str]:
        rows = ((grid, key) for grid in self.grids for key in grid.rows.values())
        return {key.format(part) for grid, key in rows for part in grid.columns} | {*self.plotted}
