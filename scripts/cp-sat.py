#!/usr/bin/env python3
"""Solves a DISPLIB problem with CP-SAT, as the peer of `railc dispatch`. Needs `pip install ortools`.

CP-SAT has its default settings, and so one worker for each core. With eight on two cores it was slower.
It prints one line of JSON for each solution, and one at the end. Its clock starts once the model is built.

The model is the disjunctive one: a Boolean orders each two stays on a resource. With optional intervals and
`NoOverlap`, CP-SAT hardly improves on its first solution. These help it:

- The operations of a train lie on levels that share one time, so a delay costs before any route is chosen.
- Two trains that cross between the same two resources pass both in one order, which also rules out swaps.
- It starts from a given solution, and no event is more than `--most-delay` later than both its earliest time
  and its time there. So stays that are hours apart need no Boolean, and a proof holds only within that limit.

Circles of three or more trains within one second are allowed, which can only lower its values.
"""

import argparse
import importlib
import itertools
import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Loaded by name, so that checking the types of the scripts does not need the package.
cp_model: Any = importlib.import_module("ortools.sat.python.cp_model")

Json = dict[str, Any]
# These are CP-SAT's.
Boolean = Any
Expression = Any
Solution = Any

NEVER = 1 << 40


@dataclass
class Time:
    value: Expression
    earliest: int
    latest: int

    def plus(self, seconds: int) -> "Time":
        return Time(self.value + seconds, self.earliest + seconds, self.latest + seconds)


@dataclass
class Operation:
    used: Boolean
    start: Time
    end: Time


@dataclass(eq=False)
class Stay:
    train: int
    used: Boolean
    start: Time
    # With the release time.
    end: Time


class Formulation:
    def __init__(self, problem: Json, first: Json, most_delay: int) -> None:
        self.model, self.first, self.most_delay = cp_model.CpModel(), first, most_delay
        self.stays: dict[str, list[Stay]] = defaultdict(list)
        # By two resources: a step from one to the other, and the stays on both.
        self.crossings: dict[tuple[str, str], list[tuple[Boolean, Stay, Stay]]] = defaultdict(list)
        self.orders: dict[tuple[Stay, Stay], Boolean] = {}
        starts: list[dict[int, int]] = [{} for _ in problem["trains"]]
        for event in first["events"]:
            starts[event["train"]][event["operation"]] = event["time"]
        self.trains = [
            self.add_train(number, own, starts[number]) for number, own in enumerate(problem["trains"])
        ]
        self.keep_apart()
        self.model.minimize(sum(self.cost(component) for component in problem["objective"]))

    def new_time(self, earliest: int, latest: int) -> Time:
        return Time(self.model.new_int_var(earliest, latest, ""), earliest, latest)

    def any_of(self, times: list[Time]) -> Time:
        return self.new_time(min(time.earliest for time in times), max(time.latest for time in times))

    def add_train(self, number: int, train: list[Json], starts: dict[int, int]) -> list[Operation]:
        model, levels = self.model, levels_of(train)
        times = self.add_times(train, levels, starts)
        own = [Operation(model.new_bool_var(""), times[level], Time(NEVER, NEVER, NEVER)) for level in levels]
        model.add(own[0].used == 1)
        ways: dict[tuple[int, int], Boolean] = {}
        incoming: list[list[Boolean]] = [[] for _ in train]
        for index, (operation, here) in enumerate(zip(train, own, strict=True)):
            window = operation.get("start_lb", 0), operation.get("start_ub", NEVER)
            model.add_linear_constraint(here.start.value, *window).only_enforce_if(here.used)
            if not (successors := operation["successors"]):
                continue
            ends = [own[successor].start for successor in successors]
            here.end = ends[0] if all(end is ends[0] for end in ends) else self.any_of(ends)
            model.add(here.end.value >= here.start.value + duration_of(operation)).only_enforce_if(here.used)
            for successor, end in zip(successors, ends, strict=True):
                ways[index, successor] = model.new_bool_var("") if successors[1:] else here.used
                incoming[successor].append(ways[index, successor])
                model.add(here.end.value == end.value).only_enforce_if(ways[index, successor])
            model.add(sum(ways[index, successor] for successor in successors) == here.used)
        for here, ways_in in zip(own[1:], incoming[1:], strict=True):
            model.add(sum(ways_in) == here.used)
        stays: list[dict[str, Stay]] = [{} for _ in train]
        for resource, members in stays_of(train):
            stay = self.add_stay(
                number, [(own[index], releases_of(train[index])[resource]) for index in members]
            )
            self.stays[resource].append(stay)
            for index in members:
                stays[index][resource] = stay
        for (index, successor), way in ways.items():
            for old, new in itertools.product(stays[index].items(), stays[successor].items()):
                if new[0] not in stays[index]:
                    (a, first), (b, second) = sorted([old, new], key=lambda named: named[0])
                    self.crossings[a, b].append((way, first, second))
        return own

    def add_times(self, train: list[Json], levels: list[int], starts: dict[int, int]) -> list[Time]:
        """One time for each level, with the least running times between those that every route passes."""
        skipped = {
            level
            for index, operation in enumerate(train)
            for successor in operation["successors"]
            for level in range(levels[index] + 1, levels[successor])
        }
        # By operation: its earliest start, and the least time since the last level that every route passes.
        earliest, since = [0] + [NEVER] * (len(train) - 1), [NEVER] * len(train)
        on_level: list[list[int]] = [[] for _ in range(max(levels) + 1)]
        for index, operation in enumerate(train):
            on_level[levels[index]].append(index)
            earliest[index] = max(earliest[index], operation.get("start_lb", 0))
            before = since[index] if levels[index] in skipped else 0
            for successor in operation["successors"]:
                earliest[successor] = min(earliest[successor], earliest[index] + duration_of(operation))
                since[successor] = min(since[successor], before + duration_of(operation))
        times = []
        for members in on_level:
            latest = max(max(earliest[index], starts.get(index, 0)) for index in members) + self.most_delay
            times.append(self.new_time(min(earliest[index] for index in members), latest))
        for first, second in itertools.pairwise(level for level in range(len(times)) if level not in skipped):
            least = min(since[index] for index in on_level[second])
            self.model.add(times[second].value >= times[first].value + least)
        return times

    def add_stay(self, train: int, members: list[tuple[Operation, int]]) -> Stay:
        parts = [Stay(train, own.used, own.start, own.end.plus(release)) for own, release in members]
        if len(parts) == 1:
            return parts[0]
        start, end = self.any_of([part.start for part in parts]), self.any_of([part.end for part in parts])
        stay = Stay(train, self.model.new_bool_var(""), start, end)
        self.model.add_max_equality(stay.used, [part.used for part in parts])
        for part in parts:
            self.model.add(start.value <= part.start.value).only_enforce_if(part.used)
            self.model.add(end.value >= part.end.value).only_enforce_if(part.used)
        return stay

    def keep_apart(self) -> None:
        model = self.model
        for a, b in itertools.chain.from_iterable(
            itertools.combinations(own, 2) for own in self.stays.values()
        ):
            if a.train != b.train and a.end.latest >= b.start.earliest and b.end.latest >= a.start.earliest:
                order = self.orders[a, b] = model.new_bool_var("")
                model.add(a.end.value <= b.start.value).only_enforce_if([order, a.used, b.used])
                model.add(b.end.value <= a.start.value).only_enforce_if([~order, a.used, b.used])
        for crossings in self.crossings.values():
            for (way, *own), (other_way, *other) in itertools.combinations(crossings, 2):
                pairs = list(zip(own, other, strict=True))
                if all(pair in self.orders for pair in pairs):
                    first, second = (self.orders[pair] for pair in pairs)
                    model.add_bool_or([~way, ~other_way, ~first, second])
                    model.add_bool_or([~way, ~other_way, first, ~second])

    def cost(self, component: Json) -> Expression:
        operation = self.trains[component["train"]][component["operation"]]
        late = operation.start.value - component.get("threshold", 0)
        delay, is_due = self.new_time(0, operation.start.latest).value, self.model.new_bool_var("")
        self.model.add(delay >= late).only_enforce_if(operation.used)
        self.model.add(late < 0).only_enforce_if([operation.used, ~is_due])
        return component.get("coeff", 0) * delay + component.get("increment", 0) * is_due

    def hint_first_solution(self) -> None:
        """Gives every variable a hint, since CP-SAT makes little use of a partial one."""
        fixed = self.model.clone()
        for event in self.first["events"]:
            operation = self.trains[event["train"]][event["operation"]]
            fixed.add(fixed.get_bool_var_from_proto_index(operation.used.index) == 1)
            fixed.add(fixed.get_int_var_from_proto_index(operation.start.value.index) == event["time"])
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        if solver.solve(fixed) != cp_model.OPTIMAL or solver.objective_value != self.first["objective_value"]:
            raise SystemExit("error: the model does not accept the first solution at its stated value")
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)


def duration_of(operation: Json) -> int:
    return int(operation.get("min_duration", 0))


def releases_of(operation: Json) -> dict[str, int]:
    return {usage["resource"]: usage.get("release_time", 0) for usage in operation.get("resources", [])}


def levels_of(train: list[Json]) -> list[int]:
    """By operation: the most steps that lead to it."""
    levels = [0] * len(train)
    for index, operation in enumerate(train):
        for successor in operation["successors"]:
            levels[successor] = max(levels[successor], levels[index] + 1)
    return levels


def stays_of(train: list[Json]) -> list[tuple[str, list[int]]]:
    """The sets of operations that hold one resource and are joined by steps."""
    leaders = {(resource, index): index for index, own in enumerate(train) for resource in releases_of(own)}

    def leader(resource: str, index: int) -> int:
        while leaders[resource, index] != index:
            index = leaders[resource, index]
        return index

    for resource, index in leaders:
        for successor in train[index]["successors"]:
            if (resource, successor) in leaders:
                leaders[resource, leader(resource, successor)] = leader(resource, index)
    stays: dict[tuple[str, int], list[int]] = defaultdict(list)
    for resource, index in leaders:
        stays[resource, leader(resource, index)].append(index)
    return [(resource, members) for (resource, _), members in stays.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--start", type=Path, required=True, help="a solution to start from")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--most-delay", type=int, default=7200, help="in seconds")
    arguments = parser.parse_args()
    problem, first = (json.loads(path.read_bytes()) for path in (arguments.problem, arguments.start))
    formulation = Formulation(problem, first, arguments.most_delay)
    formulation.hint_first_solution()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = arguments.seconds

    def report(found: Solution) -> None:
        print(json.dumps({"seconds": found.wall_time, "value": round(found.objective_value)}), flush=True)

    listener = type("Listener", (cp_model.CpSolverSolutionCallback,), {"on_solution_callback": report})
    is_optimal = solver.solve(formulation.model, listener()) == cp_model.OPTIMAL
    bound = round(solver.best_objective_bound)
    print(json.dumps({"seconds": solver.wall_time, "bound": bound, "proven": is_optimal}))


if __name__ == "__main__":
    main()
