"""Containers that reject modification, which would otherwise be lost in silence.

They subclass dict and list, so that json and pandas accept them. Their copies are mutable.
"""

from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


def _reject_modification(*args: object, **kwargs: object) -> NoReturn:
    raise TypeError(
        "an Instance is immutable; call with_utility or Instance(instance, weights=...),"
        " or modify a copy"
    )


class ReadOnlyDict(dict[K, V]):
    __setitem__ = __delitem__ = __ior__ = _reject_modification
    clear = pop = popitem = setdefault = update = _reject_modification

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class ReadOnlyList(list[V]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _reject_modification
    append = clear = extend = insert = pop = remove = reverse = sort = _reject_modification

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)
