"""`make soak`. Each batch has a process of its own, so a crash or a hang is told with its seed."""

import argparse
import multiprocessing
import os
import signal
import sys
from collections import Counter
from multiprocessing.connection import wait

from soak.trials import case_of, trial

_BATCHES = {False: 2000, True: 25}
_SECONDS_FOR_A_TRIAL = 200


def run_batch(seeds, is_middling, current, pipe):
    tally = Counter()
    for seed in seeds:
        current.value = seed
        signal.alarm(_SECONDS_FOR_A_TRIAL)
        acted, report = trial(seed, is_middling)
        tally += acted
        if report:
            print(report, flush=True)
    pipe.send(tally)


def batches_of(options):
    for is_middling, count in (False, options.tiny), (True, options.middling):
        seeds, size = range(options.first, options.first + count), _BATCHES[is_middling]
        yield from ((seeds[at : at + size], is_middling) for at in range(0, count, size))


def soak(options):
    waiting, running, tally = list(batches_of(options))[::-1], {}, Counter()
    while waiting or running:
        while waiting and len(running) < options.jobs:
            batch, current = waiting.pop(), multiprocessing.RawValue("q")
            ours, theirs = multiprocessing.Pipe(duplex=False)
            multiprocessing.Process(target=run_batch, args=(*batch, current, theirs)).start()
            theirs.close()
            running[ours] = *batch, current
        for pipe in wait(running):
            seeds, is_middling, current = running.pop(pipe)
            try:
                tally += pipe.recv()
            except EOFError:
                family, _, text, setting = case_of(current.value, is_middling)
                print(f"# seed {current.value}, {family}, {setting}: a crash or a hang\n{text}\n")
                tally["failed"] += 1
                waiting.append((range(current.value + 1, seeds.stop), is_middling))
            sys.stdout.flush()
    return tally


def main():
    parser = argparse.ArgumentParser("make soak ARGS=")
    parser.add_argument("--tiny", type=int, default=200_000, help="how many tiny models")
    parser.add_argument("--middling", type=int, default=400, help="how many mid-sized ones")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    tally = soak(parser.parse_args())
    print(", ".join(f"{name} {count:,}" for name, count in sorted(tally.items())))
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
