"""make check: runs the engine's cmocka programs and the decks, and closes with one count.

usage: run.py BUILD [ENGINE-TEST...]
"""
import concurrent.futures
import os
import re
import subprocess
import sys
from pathlib import Path

DECKS = Path(__file__).resolve().parent / "decks"


def output_of(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace", **options)


def run(test):
    """Passed, failed and skipped tests of one program or module."""
    if test.suffix == ".py":
        result = output_of(sys.executable, "-B", "-m", "unittest", test.stem, cwd=DECKS)
        started = sum(map(int, re.findall(r"^Ran (\d+) test", result.stdout, re.M)))
        skipped = sum(map(int, re.findall(r"^(?:OK|FAILED) .*skipped=(\d+)", result.stdout, re.M)))
        passed = started - skipped - len(set(re.findall(r"^(?:FAIL|ERROR): \S+ \((\S+)\)", result.stdout, re.M)))
    else:
        result = output_of(test)
        started, skipped = len(re.findall(r"^\[ RUN +\]", result.stdout, re.M)), 0
        passed = len(re.findall(r"^\[ +OK \]", result.stdout, re.M))
    failed = max(started - passed - skipped, int(result.returncode != 0 or started == 0))
    print(result.stdout if failed else f"{test.stem}: {passed} ok", flush=True)
    return passed, failed, skipped


def main():
    os.environ["NGTOPO_BUILD"] = str(Path(sys.argv[1]).resolve())
    tests = sorted(DECKS.glob("test_*.py")) + [Path(program) for program in sys.argv[2:]]
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed, failed, skipped = (sum(column) for column in zip(*pool.map(run, tests)))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
