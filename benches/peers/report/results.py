"""Measurements, and where they are kept between runs."""

import json
import statistics
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

PEERS = Path(__file__).resolve().parent.parent
REPOSITORY = PEERS.parent.parent
STORE = PEERS / "target" / "results"


@dataclass(frozen=True)
class Measurement:
    """Repeated samples of one thing: nanoseconds a row, unless its suite says otherwise."""

    key: str
    """`suite/formula/signal/mode/engine`"""
    samples: list[float]
    rows: int = 0
    checked: bool = True
    """Whether its verdicts were compared with ours."""
    cache: list[int] = field(default_factory=list)

    @property
    def median(self) -> float:
        return statistics.median(self.samples)

    @property
    def spread(self) -> float:
        """Half the interquartile range, as a fraction of the median."""
        if len(self.samples) < 2:
            return 0.0
        low, _, high = statistics.quantiles(self.samples, n=4, method="inclusive")
        return (high - low) / 2 / self.median

    def to_line(self) -> str:
        return json.dumps(asdict(self))


Results = dict[str, Measurement]


def parse(lines: Iterable[str]) -> Results:
    measurements = (Measurement(**json.loads(line)) for line in lines)
    return {measurement.key: measurement for measurement in measurements}


def save(name: str, results: Results) -> None:
    STORE.mkdir(parents=True, exist_ok=True)
    lines = [measurement.to_line() + "\n" for measurement in results.values()]
    (STORE / f"{name}.jsonl").write_text("".join(lines))


def load(name: str) -> Results:
    path = STORE / f"{name}.jsonl"
    return parse(path.read_text().splitlines()) if path.exists() else {}


def is_selected(key: str, patterns: list[str]) -> bool:
    """Whether there are no patterns, or one whose words are all in `key`."""
    return not patterns or any(all(w in key for w in p.split()) for p in patterns)
