"""Solves the job shop on standard input with CP-SAT on one worker: cp_sat.py HORIZON SECONDS.

Prints the seconds from building the model to the answer, the best makespan, and 1 if that is proved.
"""
import sys
import time
from collections import defaultdict

from ortools.sat.python import cp_model


def main() -> None:
    horizon: int = int(sys.argv[1])
    jobs: list[list[int]] = [[int(word) for word in line.split()] for line in sys.stdin]
    started: float = time.perf_counter()
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "")
    machines: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
    for job in jobs:
        starts = [model.new_int_var(0, horizon, "") for _ in job[::2]]
        for start, after, machine, duration in zip(starts, [*starts[1:], makespan], job[::2], job[1::2]):
            model.add(start + duration <= after)
            if duration > 0:
                machines[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(sys.argv[2])
    status = solver.solve(model)
    print(time.perf_counter() - started, round(solver.objective_value), int(status == cp_model.OPTIMAL))


main()
