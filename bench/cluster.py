"""How a run gains from more Dask workers than the machine has cores, and what trading costs.

Each sector gets the same number of moves, as if it had a machine to itself. The workers are threads
of this process. The hub merges their points alone, so its time would add to no sector's, but it
limits how many sectors one hub can serve.
"""

import argparse
import logging
import time

from distributed import Client, LocalCluster

import common
import hammingball as hb
from threads import FAMILIES


class ByteCounter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        self.counts = record.args


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=2_000_000, help="per sector")
    parser.add_argument("--sectors", type=int, nargs="+", default=[1, 2, 16, 64])
    arguments = parser.parse_args()
    log, counter, volumes = logging.getLogger("hammingball"), ByteCounter(), {}
    log.setLevel(logging.DEBUG)
    log.addHandler(counter)
    columns = [
        "Hypervolume",
        "Points",
        "MB to the hub",
        "MB from it",
        "Hub's seconds",
        "All seconds",
    ]
    common.print_row(["Family", "Sectors", *columns], heading=True)
    local = {
        "processes": False,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "memory_limit": 0,
    }
    for count in arguments.sectors:
        with LocalCluster(n_workers=count, **local) as cluster, Client(cluster) as client:
            for name, make in FAMILIES.items():
                landscape, start = make(), time.perf_counter()
                options = {"algorithm": "sweep", "max_moves": count * arguments.moves}
                result = hb.solve(landscape, client=client, **options)
                seconds = [result.steps[-1].seconds, time.perf_counter() - start]
                volume = common.volume(landscape, result.front.objectives)
                share = volume / volumes.setdefault(name, volume)
                sizes = (f"{size / 1e6:.1f}" for size in counter.counts)
                times = (f"{each:.2f}" for each in seconds)
                common.print_row(
                    [name, count, f"{share:.4f}", f"{len(result.front):,}", *sizes, *times]
                )


if __name__ == "__main__":
    main()
