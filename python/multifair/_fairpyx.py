"""Converts a fairpyx.Instance to fairpyx's JSON format, which Java reads."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from ._numbers import format_number

# fairpyx's placeholder for an agent without a target weight.
DEFAULT_TARGET_WEIGHT = 1_000_000


def convert_fairpyx(instance: Any, exact_floats: bool) -> dict[str, Any]:
    """Returns the JSON document of `instance`, without the limits that cannot bind."""
    agents, items = list(instance.agents), list(instance.items)

    def tabulate(keys: Iterable[Any], getter: Callable[[Any], Any], name: str) -> dict[str, str]:
        return {
            str(key): format_number(value, f"{name}({key})", exact_floats)
            for key in keys
            if (value := getter(key)) != math.inf
        }

    def list_conflicts(keys: list[Any], getter: Callable[[Any], Any]) -> dict[str, list[str]]:
        # fairpyx ignores a conflict with an item that the instance lacks.
        known = set(items)
        conflicts = {str(key): sorted(map(str, known.intersection(getter(key)))) for key in keys}
        return {key: names for key, names in conflicts.items() if names}

    def list_utilities(agent: Any) -> list[str]:
        values = (instance.agent_item_value(agent, item) for item in items)
        return [format_number(value, str(agent), exact_floats) for value in values]

    capped_agents = [agent for agent in agents if instance.agent_capacity(agent) < len(items)]
    document: dict[str, Any] = {
        "items": [str(item) for item in items],
        "valuations": {str(agent): list_utilities(agent) for agent in agents},
        "agent_entitlements": tabulate(agents, instance.agent_entitlement, "agent_entitlement"),
        "agent_capacities": tabulate(capped_agents, instance.agent_capacity, "agent_capacity"),
        "item_capacities": {
            # An agent gets at most one copy, so an infinite capacity is one copy per agent.
            **{str(item): str(len(agents)) for item in items},
            **tabulate(items, instance.item_capacity, "item_capacity"),
        },
        "agent_conflicts": list_conflicts(agents, instance.agent_conflicts),
        "item_conflicts": list_conflicts(items, instance.item_conflicts),
    }
    get_target = instance.agent_target_weight
    targeted_agents = [
        agent for agent in agents if get_target(agent) not in (DEFAULT_TARGET_WEIGHT, math.inf)
    ]
    if targeted_agents:
        document["item_weights"] = tabulate(items, instance.item_weight, "item_weight")
        document["agent_target_weights"] = tabulate(
            targeted_agents, get_target, "agent_target_weight"
        )
    categories, capacities = instance.item_categories, instance.categories_capacities
    if categories and capacities:
        document["item_categories"] = {
            str(item): str(categories[item]) for item in items if item in categories
        }
        used = [name for name in capacities if str(name) in document["item_categories"].values()]
        document["category_capacities"] = tabulate(used, capacities.get, "category_capacities")
    return document
