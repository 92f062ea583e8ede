"""The dictionaries that `info`, `explain` and `eval` return. A later release may add keys."""

from typing import Any, TypedDict


class AttributeInfo(TypedDict):
    """A column that is kept beside the sets."""

    name: str
    type: str


class ModelInfo(TypedDict):
    """The model that makes an index's vectors from text."""

    name: str
    pooling: str
    checksum: str
    token_limit: int | None
    revision: str | None


class CrsInfo(TypedDict):
    """The reference system of an index's coordinates."""

    name: str
    code: str | None
    unit: str | None


class SegmentInfo(TypedDict):
    """What one segment has to search by. The reasons are for people, and may change in any release."""

    sets: int
    engine: str
    engine_reason: str
    calibrated: list[str]
    paper: bool
    paper_reason: str


class Info(TypedDict):
    """What an index holds, and how it was built. `logged` counts the sets that are in no segment yet."""

    sets: int
    vectors: int
    dimension: int
    coordinates: list[str]
    metric: str
    attributes: list[AttributeInfo]
    deleted: int
    segments: int
    logged: int
    storage: str
    float64: bool
    format_version: int
    normalize: bool
    geo: str | None
    crs: CrsInfo | None
    hasher: str
    bits: int
    winners: int
    seed: int
    model: ModelInfo | None
    bytes: int
    backend: str
    structures: list[SegmentInfo]


class Latency(TypedDict):
    """Times for one query, in milliseconds."""

    mean_ms: float
    median_ms: float
    p99_ms: float


class Evaluation(TypedDict):
    """A method's recall and speed, against the exact one. `recall_error` is the standard error of the mean."""

    queries: int
    recall: float
    recall_error: float
    worst_recall: float
    latency: Latency
    exact_latency: Latency


class Quality(TypedDict):
    """How relevant the first k hits by one metric are. Each measure is from 0 to 1, and higher is better."""

    metric: str
    k: int
    queries: int
    ndcg: float
    mrr: float
    hit_rate: float


class Nearness(TypedDict, total=False):
    """It has a `score` with maxsim, and otherwise a `distance`."""

    distance: float
    score: float


class _Texts(TypedDict, total=False):
    query_text: str
    set_text: str


class Link(Nearness, _Texts):
    """A vector of the query and one of the set, by position, with their texts if they have any."""

    query: int
    set: int


class MatchedStretch(TypedDict, total=False):
    """For sub-frechet, where the stretch that matched starts and ends."""

    stretch: list[float]


class ShownAttributes(TypedDict, total=False):
    """Those that `show=` asked for, if any."""

    attributes: dict[str, Any]


class ExplainedHit(MatchedStretch, Nearness, ShownAttributes):
    """A hit, each query vector's nearest in it, and the pair that decides its distance if one does."""

    id: str
    partners: list[Link]
    decisive: Link | None


class Step(TypedDict):
    """The work of one stage of a search."""

    name: str
    sets: int
    survivors: int
    bytes: int
    seconds: float


class Plan(TypedDict):
    """How a search went. The wording and the steps are for people, and may change in any release."""

    backend: str
    plans: list[str]
    steps: list[Step]
    seconds: float


class Explanation(TypedDict):
    """Why each set matched, and how it was found."""

    hits: list[ExplainedHit]
    explain: Plan


class Synced(TypedDict):
    """The sets that a sync changed, and the passages or pictures that it embedded."""

    added: int
    updated: int
    deleted: int
    embedded: int
