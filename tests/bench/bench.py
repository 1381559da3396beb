"""make bench: topo mc beside a plain ngspice loop and beside plain KLU, in one run."""
import argparse
import array
import collections
import fnmatch
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import workloads  # noqa: E402

Case = collections.namedtuple("Case", "name parts varied analysis runs loop_runs klu_runs")
Run = collections.namedtuple("Run", "seconds megabytes text")

CASES = [
    Case("filter", workloads.active_filter(), ["rf*", "cf*"], "ac dec 50 100 1meg", 10_000, 2000, 2000),
    Case("plane 40", workloads.plane(40), ["rd*", "cd*"], "ac dec 10 1k 1g", 1000, 2, 5),
    Case("mesh 100", workloads.mesh(100), ["rv*"], "op", 100_000, 2, 50),
]


class Bench:
    def __init__(self, build, folder):
        self.build = build
        self.folder = folder

    def ngspice(self, netlist, control, include):
        """The whole process, from start to exit."""
        deck = self.folder / "deck.cir"
        header = f'.include "{self.build}/share/ngtopo/ngtopo.inc"\n' if include else ""
        deck.write_text(f"benchmark\n{header}{netlist}.control\n{control}\n.endc\n.end\n")
        peak = self.folder / "peak"
        with open(self.folder / "log", "w+") as log:
            started = time.perf_counter()
            status = subprocess.call(["time", "-f", "%M", "-o", peak, "ngspice", "-b", deck],
                                     stdout=log, stderr=log, stdin=subprocess.DEVNULL)
            seconds = time.perf_counter() - started
            log.seek(0)
            text = log.read()
        if status != 0:
            sys.exit(f"ngspice failed:\n{text[-2000:]}")
        return Run(seconds, int(peak.read_text()) / 1024, text)

    def command(self, netlist, command, repeats):
        """The median of several runs."""
        control = f"{command}\nset numdgt=15\nprint mag(out_nom)[length(out_nom)-1]\nquit $topo_status"
        if " op " in command:
            control = f"{command}\nset numdgt=15\nprint all\nquit $topo_status"
        runs = sorted(self.ngspice(netlist, control, True) for _ in range(repeats))
        return runs[len(runs) // 2]

    def topo(self, case, runs=None, options="", repeats=7):
        rules = " ".join(f"{pattern}=5%" for pattern in case.varied)
        return self.command(workloads.netlist(case.parts),
                            f"topo mc {case.analysis} v(out) {rules} runs={runs or case.runs} {options}", repeats)

    def loop(self, case):
        """Seconds for case.runs samples: the start-up once, plus a few samples scaled."""
        alters = "".join(f"alter {name} = {value!r} * (1 + 0.0167 * sgauss(0))\n" for name, _, value in case.parts
                         if any(fnmatch.fnmatch(name, pattern) for pattern in case.varied))
        netlist = workloads.netlist(case.parts)
        start_up = self.ngspice(netlist, "quit 0", False).seconds
        control = f"save v(out)\nrepeat {case.loop_runs}\n{alters}{case.analysis}\ndestroy all\nend\nquit 0"
        each = (self.ngspice(netlist, control, False).seconds - start_up) / case.loop_runs
        return start_up + each * case.runs

    def klu(self, case):
        """Seconds for case.runs samples, scaled from a few, and the nominal output."""
        numbers = nodal_equations(case)
        results = [subprocess.run([self.build / "tests/klu_baseline"], input=numbers, check=True,
                                  stdout=subprocess.PIPE).stdout.split() for _ in range(3)]
        return statistics.median(float(result[0]) for result in results) * case.runs, float(results[0][1])


def frequencies(analysis):
    if analysis == "op":
        return [0.0]
    _, _, per_decade, start, stop = analysis.replace("meg", "e6").replace("k", "e3").replace("g", "e9").split()
    hertz = [float(start)]
    while hertz[-1] < float(stop) * 0.999:
        hertz.append(float(start) * 10 ** (len(hertz) / int(per_decade)))
    return hertz


def nodal_equations(case):
    """The input of klu_baseline."""
    index = collections.defaultdict(lambda: len(index))
    entries = collections.defaultdict(complex)  # (column, row): G + jC
    rhs = collections.defaultdict(float)

    def stamp(rows, columns, amount):
        for row, row_sign in zip(rows, (1, -1)):
            for column, column_sign in zip(columns, (1, -1)):
                if "0" not in (row, column):
                    entries[index[column], index[row]] += row_sign * column_sign * amount

    for name, nodes, value in case.parts:
        ends, branch = nodes[:2], (f"{name}#branch", "0")
        if name[0] in "rcg":
            stamp(ends, nodes[-2:], {"r": 1 / value, "c": value * 1j, "g": value}[name[0]])
        elif name[0] == "i":
            rhs[index[ends[0]]] -= value
        else:
            stamp(ends, branch, 1)
            stamp(branch, ends, 1)
            if name[0] == "v":
                rhs[index[branch[0]]] = value
            else:
                stamp(branch, branch if name[0] == "l" else nodes[2:], -value * (1j if name[0] == "l" else 1))
    places = sorted(entries)
    heights = collections.Counter(column for column, _ in places)
    starts = [0]
    for column in range(len(index)):
        starts.append(starts[-1] + heights[column])
    hertz = frequencies(case.analysis)
    return array.array("d", [
        len(index), len(places), len(hertz), case.klu_runs, index["out"], *starts,
        *(row for _, row in places), *(entries[place].real for place in places),
        *(entries[place].imag for place in places), *(rhs[row] for row in range(len(index))), *hertz]).tobytes()


def method_of(run):
    return re.search(r"method: (\w+)", run.text)[1]


def compare(bench, case):
    ours = bench.topo(case)
    loop = bench.loop(case)
    klu, klu_output = bench.klu(case)
    our_output = float(re.search(r"out_nom\S* = (\S+)", ours.text)[1])
    if abs(our_output - klu_output) > 1e-6 * klu_output:
        sys.exit(f"{case.name}: topo mc gives {our_output}, but the KLU baseline {klu_output}")
    print(f"| {case.name} | {case.runs:,} | {method_of(ours)} | {ours.seconds:.3f} s "
          f"| {loop:,.1f} s (from {case.loop_runs:,}) | {loop / ours.seconds:,.0f}x "
          f"| {klu:,.1f} s (from {case.klu_runs:,}) | {klu / ours.seconds:,.0f}x |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=lambda text: Path(text).resolve())
    parser.add_argument("--real", type=Path, help="a folder that holds ibmpg1/ibmpg1.spice")
    arguments = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'unknown processor'}, {len(os.sched_getaffinity(0))} cores. "
          "The baselines are timed on the samples in brackets, and scaled.\n")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.build, Path(folder))
        print("| Circuit | Runs | Method | topo mc | Plain loop | Gain | Plain KLU | Gain |\n" + "|---" * 8 + "|")
        for case in CASES:
            compare(bench, case)

        variants = ["method=update", "method=refactor", "jobs=1", "simd=portable"]
        if " avx2" in Path("/proc/cpuinfo").read_text():
            variants.append("simd=avx2")
        print("\n| Circuit | " + " | ".join(variants) + " |\n" + "|---" * (len(variants) + 1) + "|")
        for case in CASES:
            times = (f"{bench.topo(case, options=variant, repeats=3).seconds:.3f} s" for variant in variants)
            print(f"| {case.name} | " + " | ".join(times) + " |", flush=True)

        few, many = (bench.topo(CASES[2], runs).seconds for runs in (10, 100_000))
        print(f"\nmesh 100: 100,000 runs take {many / few:.2f} times as long as 10 ({many:.3f} s, {few:.3f} s).")
        small, large = (bench.topo(CASES[0], runs, repeats=1) for runs in (10_000, 1_000_000))
        print(f"filter: peak memory is {small.megabytes:.0f} MB for 10,000 runs, "
              f"and {large.megabytes:.0f} MB for 1,000,000 ({large.seconds:.1f} s).")
        if arguments.real:
            grid = (arguments.real / "ibmpg1/ibmpg1.spice").read_text()
            netlist = re.sub(r"(?im)^\.(op|end)\b.*\n", "", grid)
            for rules, runs in (("i*=20%", 1000), ("r*=5%", 1000)):
                run = bench.command(netlist, f"topo mc op v(n1_11583_14936) {rules} runs={runs}", 1)
                print(f"ibmpg1: {runs:,} runs of {rules} take {run.seconds:.1f} s by {method_of(run)}, "
                      f"in {run.megabytes:.0f} MB.", flush=True)


if __name__ == "__main__":
    main()
