"""make bench: every figure of docs/benchmarks.md, beside its baseline in one run."""
import argparse
import os
import re
import tempfile
from pathlib import Path

import checking
import forms
import formulas
import monte_carlo
from timing import Bench

SECTIONS = {"mc": monte_carlo, "check": checking, "forms": forms, "formulas": formulas}


def full_path(text):
    return Path(text).resolve()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=full_path)
    parser.add_argument("--real", type=full_path, help="a folder that holds ibmpg1, c432, ua741 and kicad-sallen-key")
    parser.add_argument("--newer", type=full_path, help="an ngspice program that has KLU")
    parser.add_argument("--only", choices=SECTIONS)
    arguments = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'unknown processor'}, {len(os.sched_getaffinity(0))} cores. "
          "A baseline with a number in brackets is timed on so many samples, and scaled.")
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else SECTIONS:
            SECTIONS[name].measure(Bench(arguments.build, Path(folder), arguments.real, arguments.newer))


if __name__ == "__main__":
    main()
