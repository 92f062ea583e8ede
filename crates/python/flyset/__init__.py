"""A search engine for sets of vectors.

>>> index = Index.build({"point": [[0, 0]], "line": [[0, 0], [3, 4]]})
>>> index.search([[0, 0], [3, 5]], k=1)
[Hit(id='line', distance=1.0)]
"""

from flyset._distance import distance
from flyset._filter import Filter
from flyset._index import Index
from flyset._maps import Picture
from flyset._match import match
from flyset._native import CancelToken, Hit, Match, __version__
from flyset._options import BuildOptions, IndexOptions, ReadOptions, SearchOptions
from flyset._pairs import Clusters, Groups, Pair, Pairs
from flyset._remote import RemoteIndex, connect
from flyset._reports import Evaluation, Explanation, Info, Quality, Synced
from flyset._results import Batch, Hits

__all__ = [
    "Batch",
    "BuildOptions",
    "CancelToken",
    "Clusters",
    "Evaluation",
    "Explanation",
    "Filter",
    "Groups",
    "Hit",
    "Hits",
    "Index",
    "IndexOptions",
    "Info",
    "Match",
    "Pair",
    "Pairs",
    "Picture",
    "Quality",
    "ReadOptions",
    "RemoteIndex",
    "SearchOptions",
    "Synced",
    "__version__",
    "connect",
    "distance",
    "match",
]
