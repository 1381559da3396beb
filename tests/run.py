"""make check: runs the engine's cmocka programs and the decks, and closes with one count.

usage: run.py BUILD [ENGINE-TEST...]
"""
import os
import re
import subprocess
import sys
import unittest
from pathlib import Path


def run_engine_test(program):
    result = subprocess.run([program], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    passed = len(re.findall(r"^\[ +OK \]", result.stdout, re.M))
    started = len(re.findall(r"^\[ RUN +\]", result.stdout, re.M))
    failed = max(started - passed, int(result.returncode != 0 or passed == 0))
    print(result.stdout if failed else f"{Path(program).name}: {passed} ok", flush=True)
    return passed, failed


def main():
    os.environ["NGTOPO_BUILD"] = str(Path(sys.argv[1]).resolve())
    counts = [run_engine_test(program) for program in sys.argv[2:]]
    suite = unittest.defaultTestLoader.discover(str(Path(__file__).parent / "decks"))
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    broken = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    counts.append((result.testsRun - len(broken) - len(result.skipped), len(broken)))
    passed, failed = (sum(column) for column in zip(*counts))
    print(f"{passed} passed, {failed} failed, {len(result.skipped)} skipped")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
