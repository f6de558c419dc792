"""Sweeps the space mission's rates, and counts the designs that can be scheduled.

Operations release the GIL, so threads use every core. With --dask the same work goes to a cluster: the contracts that
come back are pickled exactly. Needs tqdm, and for --dask `dask[distributed]`.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from functools import partial
from os import cpu_count

import space_mission
from tqdm import tqdm

import pacti


def attempt(seed, steps, shortest):
    """The mission under its requirements; or if they cannot be met, the terms that conflict."""
    scenario = space_mission.mission(steps, space_mission.draw(seed, deviation=0.3))
    try:
        return seed, pacti.merge([scenario, *space_mission.requirements(steps, shortest, least_charge=30)])
    except pacti.ConflictError as conflict:
        return seed, conflict.terms


def cluster(address, workers, stack):
    from distributed import Client, LocalCluster

    if not address:
        address = stack.enter_context(LocalCluster(n_workers=workers, host="127.0.0.1", dashboard_address=None))
    client = stack.enter_context(Client(address))
    client.upload_file(space_mission.__file__)
    return client.get_executor()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--designs", type=int, default=1000)
    parser.add_argument("--steps", type=int, default=10, help="a multiple of 5")
    parser.add_argument("--shortest", type=float, default=8, help="the least duration of a step")
    parser.add_argument("--workers", type=int, default=cpu_count())
    parser.add_argument(
        "--dask", nargs="?", const="", metavar="SCHEDULER", help="by default, a cluster on this machine"
    )
    args = parser.parse_args()

    with ExitStack() as stack:
        if args.dask is None:
            executor = ThreadPoolExecutor(args.workers)
            stack.callback(executor.shutdown, cancel_futures=True)  # So that Ctrl-C does not wait for the queue.
        else:
            executor = cluster(args.dask, args.workers, stack)
        work = partial(attempt, steps=args.steps, shortest=args.shortest)
        futures = [executor.submit(work, seed) for seed in range(args.designs)]
        results = dict(done.result() for done in tqdm(as_completed(futures), total=args.designs, unit="design"))

    met = {seed: found for seed, found in sorted(results.items()) if isinstance(found, pacti.IoContract)}
    print(f"{len(met)} of {args.designs} designs can be scheduled")
    if met:
        data = {seed: found.maximize(f"output_c{args.steps}").exact_value for seed, found in met.items()}
        best = max(data, key=data.get)
        print(f"design {best} can collect the most data: {float(data[best]):.2f}")
    if failed := sorted(results.keys() - met.keys()):
        print(
            f"design {failed[0]} cannot, since these conflict:",
            *(cited.term for cited in results[failed[0]]),
            sep="\n  ",
        )


if __name__ == "__main__":
    main()
