"""Instances of fairpyx. The tests use that library if it is installed, and else a stub."""

from fractions import Fraction

import numpy

import multifair as mf


def create_getter(container, default):
    if container is None:
        return lambda key: default
    return container.__getitem__ if isinstance(container, dict) else lambda key: container


class StubInstance:
    """Has the public attributes and defaults of fairpyx.Instance, for dicts and constants."""

    def __init__(
        self,
        valuations,
        agent_capacities=None,
        agent_target_weights=None,
        agent_entitlements=None,
        item_capacities=None,
        item_weights=None,
        agent_conflicts=None,
        item_conflicts=None,
        agents=None,
        items=None,
        item_categories=None,
        category_capacities=None,
    ):
        first_row = next(iter(valuations.values()))
        item_keys = (item_capacities if isinstance(item_capacities, dict) else first_row).keys()
        self.agents = agents or valuations.keys()
        self.items = items or item_keys
        self.agent_item_value = lambda agent, item: valuations[agent].get(item, 0)
        self.agent_capacity = create_getter(agent_capacities, len(self.items))
        self.agent_target_weight = create_getter(agent_target_weights, 1_000_000)
        self.agent_entitlement = create_getter(agent_entitlements, 1)
        self.item_capacity = create_getter(item_capacities, 1)
        self.item_weight = create_getter(item_weights, 1)
        self.agent_conflicts = lambda agent: (agent_conflicts or {}).get(agent, set())
        self.item_conflicts = lambda item: (item_conflicts or {}).get(item, set())
        self.item_categories = item_categories
        self.categories_capacities = category_capacities


try:
    from fairpyx import Instance as FairpyxInstance
except ImportError:
    FairpyxInstance = StubInstance

VALUATIONS = {"Ann": {"law": 8, "art": 7, "gym": 1}, "Bob": {"law": 2, "art": 5, "gym": 4}}


def test_defaults_add_no_limit():
    assert mf.Instance(FairpyxInstance(VALUATIONS)) == mf.Instance(VALUATIONS)
    assert mf.Instance(FairpyxInstance(VALUATIONS, item_weights=2)) == mf.Instance(VALUATIONS)


def test_capacities_and_conflicts_are_kept():
    instance = FairpyxInstance(
        VALUATIONS,
        agent_entitlements={"Ann": 2, "Bob": 1},
        agent_capacities={"Ann": 2, "Bob": 3},
        item_capacities={"law": numpy.float64(2), "art": 1, "gym": 1},
        agent_conflicts={"Ann": {"gym"}},
        item_conflicts={"gym": {"art"}},
    )
    answer = mf.solve(instance, notion="agno-wef1", count=True)
    assert answer.allocation == {"Ann": ["law", "art"], "Bob": ["law", "gym"]}
    # The one feasible allocation counts twice, since the copies of law can be swapped.
    assert (answer.count, answer.instance.weights["Ann"]) == (2, Fraction(2))


def test_target_weight_counts_credits():
    targets = {"Ann": 2, "Bob": 1_000_000}
    instance = FairpyxInstance(VALUATIONS, item_weights=2, agent_target_weights=targets)
    assert mf.check(instance, {"Ann": ["law", "art"]}).broken_limits
    assert not mf.check(instance, {"Bob": ["law", "art", "gym"]}).broken_limits


def test_categories_are_kept():
    instance = FairpyxInstance(
        VALUATIONS,
        item_categories={"law": "mon", "art": "mon", "gym": "tue"},
        category_capacities={"mon": 1, "tue": 1},
    )
    assert mf.check(instance, {"Ann": ["law", "art"]}).broken_limits
    assert not mf.check(instance, {"Ann": ["law", "gym"]}).broken_limits


def test_subsets_of_agents_and_items():
    instance = mf.Instance(
        FairpyxInstance(
            VALUATIONS, agents=["Bob"], items=["law", "art"], agent_conflicts={"Bob": {"gym"}}
        )
    )
    assert instance.utilities == {"Bob": {"law": 2, "art": 5}}
