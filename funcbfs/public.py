"""The names that `funcbfs` offers, gathered so that they load together."""

from funcbfs import errors, generators, seq
from funcbfs.algorithms.blelloch import blelloch_bfs
from funcbfs.algorithms.bottom_up import bottom_up_bfs, bottom_up_step
from funcbfs.algorithms.einsum import einsum_bfs, einsum_steps
from funcbfs.algorithms.external import external_bfs, external_step
from funcbfs.algorithms.hybrid import hybrid_bfs, hybrid_step
from funcbfs.algorithms.many import bfs_many
from funcbfs.algorithms.registry import ALGORITHMS, bfs
from funcbfs.algorithms.search import search
from funcbfs.algorithms.sequential import sequential_bfs
from funcbfs.algorithms.top_down import top_down_bfs, top_down_step
from funcbfs.array import PArray
from funcbfs.cost import Cost, Costed, do, par
from funcbfs.errors import FuncBFSError
from funcbfs.formats import read_graph
from funcbfs.graph import Graph
from funcbfs.questions.betweenness import betweenness, edge_betweenness
from funcbfs.questions.components import components
from funcbfs.questions.distances import distance_stats, distances
from funcbfs.questions.eccentricity import diameter, eccentricities
from funcbfs.questions.local import neighborhood, shortest_path
from funcbfs.questions.repair import repair, tree
from funcbfs.questions.repair.trees import Tree
from funcbfs.reports.comparison import compare
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, start
from funcbfs.storage import open_graph
from funcbfs.validation import validate
