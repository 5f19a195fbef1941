"""The benchmark's peers give our answers on its workloads. Nothing is timed here."""

import pytest

from tests.benchmarks import peers
from tests.benchmarks.workloads import Work

STATUS_IS_OPTIMAL = {
    "optimal": True,
    "tangent": True,
    "tight": True,
    "infeasible": False,
    "unbounded": False,
}


@pytest.mark.parametrize(
    "peer", [p for p in peers.PEERS if p is not peers.TOPPRA], ids=lambda p: p.name
)
def test_a_peer_agrees(peer):
    if not peer.is_present():
        pytest.skip(f"{peer.name} is not installed")
    for kind, is_optimal in STATUS_IS_OPTIMAL.items():
        data = Work(12, 3, kind=kind).data(0)
        exact = peers.ours(*data)
        value = peer.solve(*data) if peer.solve else peers.time_cgal(*data)[1]
        assert (exact is not None) == is_optimal and peers.agrees(value, exact), kind
