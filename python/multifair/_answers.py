"""Typed wrappers of the commands' JSON answers."""

import html
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Generic, NoReturn, TypeVar

from ._allocations import run_with_allocation
from ._instance import Instance

T = TypeVar("T")
# The only float is math.inf.
Alpha = Fraction | float
Allocation = dict[str, list[str]]


def _parse_alpha(text: str) -> Alpha:
    return math.inf if text == "inf" else Fraction(text)


def _parse_alphas(table: dict[str, str]) -> dict[str, Alpha]:
    return {notion: _parse_alpha(text) for notion, text in table.items()}


def _copy_allocation(bundles: Allocation) -> Allocation:
    return {leaf: list(bundle) for leaf, bundle in bundles.items()}


def _optional(convert: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda value: None if value is None else convert(value)


def _list_of(convert: Callable[[Any], T]) -> Callable[[Any], list[T]]:
    return lambda values: [convert(value) for value in values or []]


def _copy_dict(table: dict[str, str] | None) -> dict[str, str]:
    return dict(table or {})


def _copy_list(values: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    return list(values or [])


class _JsonField(Generic[T]):
    """An attribute for the JSON key of the same name: `upper_bound` for `upperBound`."""

    def __init__(self, convert: Callable[[Any], T], key: str = "") -> None:
        self.convert = convert
        self.key = key

    def __set_name__(self, owner: type, name: str) -> None:
        self.cache_name = f"_cached_{name}"
        first, *others = name.split("_")
        self.key = self.key or first + "".join(word.capitalize() for word in others)

    def __get__(self, answer: "Answer | None", owner: type) -> T:
        if answer is None:
            return self  # type: ignore[return-value]  # as for a property, which help() needs
        # Cached, so that a modification of a returned list or dict is not lost.
        cache: dict[str, T] = vars(answer)
        if self.cache_name not in cache:
            cache[self.cache_name] = self.convert(answer.json.get(self.key))
        return cache[self.cache_name]

    def __set__(self, answer: "Answer", value: T) -> NoReturn:
        raise AttributeError(f"cannot set {self.key}: an answer is read-only")


class Answer:
    """A command's result. `json` has all its keys, with exact numbers as strings."""

    _summary_fields: tuple[str, ...] = ()

    def __init__(self, json: dict[str, Any]) -> None:
        self.json = json

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"an answer is neither true nor false; look at its {self._summary_fields[0]}"
        )

    def _get_summary(self) -> dict[str, object]:
        return {
            name: value
            for name in self._summary_fields
            if (value := getattr(self, name)) is not None
        }

    def __repr__(self) -> str:
        summary = ", ".join(f"{name}={value!r}" for name, value in self._get_summary().items())
        return f"{type(self).__name__}({summary})"


class _RenderableAnswer(Answer, ABC):
    """An answer about one notion, which a notebook shows with a picture."""

    notion = _JsonField(str)
    definitions = _JsonField(_copy_dict)

    @abstractmethod
    def _get_picture_subject(self) -> tuple[Instance | None, object]:
        """Returns the instance and the allocation to draw, either of which may be None."""

    def _repr_html_(self) -> str:
        instance, allocation = self._get_picture_subject()
        definitions = [
            f"{name} = {text}" if name.startswith("estimate ") else f"{name}: {text}"
            for name, text in self.definitions.items()
        ]
        pictured_fields = ("allocation", "instance")
        summary = [
            f"{name}: {value}"
            for name, value in self._get_summary().items()
            if name not in pictured_fields
        ]
        page = f"<p><b>{html.escape(', '.join(summary))}</b></p>"
        page += "".join(f"<p><code>{html.escape(line)}</code></p>" for line in definitions)
        if instance is None:
            return page
        options = {"format": "svg", "notion": self.notion, "define": definitions}
        svg = run_with_allocation("show", instance, allocation, options)
        return page + svg[svg.index("<svg") :]


class _InstanceAnswer(_RenderableAnswer):
    _checked_allocation: object = None

    def __init__(
        self, json: dict[str, Any], instance: Instance, checked_allocation: object = None
    ) -> None:
        super().__init__(json)
        self.instance = instance
        self._checked_allocation = checked_allocation
        if instance._reading is not None:
            json["reading"] = instance._reading

    @property
    def reading(self) -> dict[str, Any] | None:
        """How a table was read; see Instance.reading."""
        return self.instance.reading

    def _get_picture_subject(self) -> tuple[Instance | None, object]:
        return self.instance, self.json.get("allocation", self._checked_allocation)


class _SolverAnswer(_InstanceAnswer):
    status = _JsonField(str)
    allocation = _JsonField(_optional(_copy_allocation))
    reason = _JsonField(_optional(str))
    engine = _JsonField(_optional(str))
    confirmed_by = _JsonField(_optional(str))
    certificate = _JsonField(_optional(str))
    certificate_reason = _JsonField(_optional(str))
    seconds = _JsonField(float)


class Decision(_SolverAnswer):
    """`status` is "exists", "none" or "unknown". For "unknown", `allocation` is not fair."""

    _summary_fields = ("status", "notion", "welfare", "allocation")

    target = _JsonField(Fraction)
    best_alpha = _JsonField(_optional(_parse_alpha))
    infeasible = _JsonField(bool)
    complete = _JsonField(_optional(bool))
    conflict = _JsonField(
        _optional(_list_of(lambda pair: (str(pair["envier"]), str(pair["rival"]))))
    )
    conflict_minimal = _JsonField(_optional(bool))
    count = _JsonField(_optional(int))
    count_complete = _JsonField(_optional(bool))
    optimal = _JsonField(_optional(bool))
    leaf_values = _JsonField(
        _optional(lambda values: {str(k): Fraction(v) for k, v in values.items()})
    )
    objective = _JsonField(_optional(_list_of(Fraction)))
    objective_upper_bound = _JsonField(_optional(_list_of(Fraction)))
    unconstrained_objective = _JsonField(_optional(_list_of(Fraction)))
    unconstrained_optimal = _JsonField(_optional(bool))
    welfare = _JsonField(_optional(Fraction))
    welfare_optimal = _JsonField(_optional(bool))
    welfare_upper_bound = _JsonField(_optional(Fraction))
    welfare_gap = _JsonField(_optional(Fraction))
    unconstrained_welfare = _JsonField(_optional(Fraction))
    unconstrained_reached = _JsonField(_optional(bool))
    price_of_fairness = _JsonField(_optional(_parse_alpha))


class Optimum(_SolverAnswer):
    """`status` is "optimal", "bounded" at a time limit, or "infeasible"."""

    _summary_fields = ("status", "notion", "alpha", "upper_bound", "allocation")

    alpha = _JsonField(_optional(_parse_alpha))
    upper_bound = _JsonField(_optional(_parse_alpha))


class _CheckedAnswer(_InstanceAnswer):
    alphas = _JsonField(_parse_alphas, "alpha")
    pareto_optimal = _JsonField(_optional(bool))

    @property
    def alpha(self) -> Alpha:
        """Under the notion asked for, uncapped. `alphas` has the paper's nine too."""
        return self.alphas[self.notion]


class Outcome(_CheckedAnswer):
    """An algorithm's allocation."""

    _summary_fields = ("alpha", "algorithm", "notion", "allocation")

    algorithm = _JsonField(str)
    allocation = _JsonField(_copy_allocation)
    complete = _JsonField(lambda complete: complete is not False)
    notice = _JsonField(_optional(str))
    trace = _JsonField(_list_of(lambda pick: (str(pick["leaf"]), str(pick["item"]))))


class Violation(Answer):
    """A comparison that fails: `own` is less than `envied`.

    For chores, `envied` is the envier's cost, and `own` its estimate of the rival's bundle.
    """

    _summary_fields = ("alpha", "envier", "rival", "own", "envied")

    envier = _JsonField(str)
    rival = _JsonField(str)
    own = _JsonField(Fraction)
    envied = _JsonField(Fraction)
    dropped = _JsonField(_optional(str))
    alpha = _JsonField(_parse_alpha)


class Verdict(_CheckedAnswer):
    """`fair` says whether the allocation meets the notion and the limits; None if time ran out."""

    _summary_fields = ("fair", "notion", "alpha", "complete")

    fair = _JsonField(_optional(bool))
    complete = _JsonField(bool)
    violations = _JsonField(_list_of(Violation))
    broken_limits = _JsonField(_copy_list)
    dominated_by = _JsonField(_optional(_copy_allocation))
    leaves_ef1 = _JsonField(bool)
    leaves_efx = _JsonField(bool)


class HuntResult(_RenderableAnswer):
    """`status` is "found", "none" (a proof for the whole `scope`) or "unknown"."""

    _summary_fields = ("status", "target", "notion", "alpha", "instance", "scope")

    status = _JsonField(str)
    target = _JsonField(str)
    scope = _JsonField(str)
    instance = _JsonField(_optional(Instance._from_document))
    alpha = _JsonField(_optional(_parse_alpha))
    allocation = _JsonField(_optional(_copy_allocation))
    smallest = _JsonField(_optional(bool))
    lower_bound = _JsonField(_optional(_parse_alpha))
    cleared = _JsonField(_list_of(str))
    proved_by = _JsonField(_list_of(str))
    confirmed_by = _JsonField(_optional(str))

    def _get_picture_subject(self) -> tuple[Instance | None, object]:
        return self.instance, self.json.get("allocation")


class Ruling(Answer):
    """`status` is "confirmed", "tested", "refuted" or "unknown"."""

    _summary_fields = ("status", "claim")

    claim = _JsonField(str)
    status = _JsonField(str)
    expected = _JsonField(str)
    statement = _JsonField(str)
    source = _JsonField(str)
    evidence = _JsonField(str)
    instance = _JsonField(_optional(Instance._from_document))


class Study(Answer):
    """`status` is "complete" or "partial". `totals` and `cells` are rows for pandas.DataFrame."""

    _summary_fields = ("status", "instances", "totals")

    status = _JsonField(str)
    instances = _JsonField(int)
    planned_instances = _JsonField(int)
    open_questions = _JsonField(int)
    totals = _JsonField(_copy_list)
    cells = _JsonField(_copy_list)


class Progress(Answer):
    """A long run's progress. `results` has the answers of its command so far."""

    _summary_fields = ("finished", "units", "unknown", "kind")

    kind = _JsonField(str)
    units = _JsonField(int)
    finished = _JsonField(int)
    unknown = _JsonField(int)
    seconds = _JsonField(float)

    def __init__(self, json: dict[str, Any], lines: list[dict[str, Any]]) -> None:
        super().__init__(json)
        result_type = {"hunt": HuntResult, "theorems": Ruling, "experiment": Study}[self.kind]
        self.results: list[Any] = [result_type(line) for line in lines]
