"""How many complete fronts one thread proves, by family, beside the published exact solvers.

The instances and the times are those of Jabs, Berg and Järvisalo (JELIA 2025), at
github.com/chrjabs/multi-objective-pbo. A file's name must hold the first eight digits of its hash.
Their times are from other hardware.
"""

import argparse
import csv
import re
import statistics
from collections import defaultdict
from pathlib import Path

import common
import hammingball as hb

# The starts of the names of their columns. A solver counts with the better of its algorithms.
SOLVERS = {
    "Scuttle": ("scuttle_pmin", "scuttle_bos"),
    "RoundingSat": ("roundingsat_pmin_nocb", "roundingsat_bos_su_nocb"),
    "Forget et al.": ("forget21",),
    "CPLEX loop": ("moa_dr_cplex_tuned",),
}


def solves_in_time(row: dict[str, str], columns: tuple[str, ...], seconds: float) -> bool:
    return any(
        row[f"{name}_result"] == "solved" and float(row[f"{name}_CPUTIME"]) <= seconds
        for name in columns
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the study's data.csv")
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    with arguments.table.open(newline="") as file:
        rows = {row["hash"][:8]: row for row in csv.DictReader(file)}
    families = defaultdict(list)
    for path in arguments.instances:
        digits = re.search("[0-9a-f]{8}", path.name)
        if digits is None or digits[0] not in rows:
            parser.error(f"{path}: its name has no hash of the table")
        families[rows[digits[0]]["family"]].append((path, rows[digits[0]]))

    heading = ["Family", "Instances", "Ours, by seed", "Median s", "Longest s", *SOLVERS]
    common.print_row(heading, heading=True)
    for family, cases in sorted(families.items()):
        counts, times = [0] * arguments.seeds, []
        for path, _ in cases:
            landscape = hb.read(path)
            for seed in range(arguments.seeds):
                result = hb.solve(landscape, time_limit=arguments.seconds, threads=1, seed=seed)
                counts[seed] += result.exact
                times.append(result.seconds)
        theirs = (
            sum(solves_in_time(row, columns, arguments.seconds) for _, row in cases)
            for columns in SOLVERS.values()
        )
        figures = f"{statistics.median(times):.2f}", f"{max(times):.1f}"
        common.print_row([family, len(cases), ", ".join(map(str, counts)), *figures, *theirs])


if __name__ == "__main__":
    main()
