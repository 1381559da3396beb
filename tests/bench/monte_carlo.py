"""topo mc beside a plain ngspice loop and beside plain KLU."""
import array
import collections
import fnmatch
import re
import statistics
import subprocess
import sys
from pathlib import Path

from timing import row, seconds, table, times, workloads

Case = collections.namedtuple("Case", "name parts varied analysis runs loop_runs klu_runs")

CASES = [
    Case("filter", workloads.active_filter(), ["rf*", "cf*"], "ac dec 50 100 1meg", 10_000, 2000, 2000),
    Case("plane 40", workloads.plane(40), ["rd*", "cd*"], "ac dec 10 1k 1g", 1000, 2, 5),
    Case("mesh 100", workloads.mesh(100), ["rv*"], "op", 100_000, 2, 50),
]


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


def ours(bench, case, runs=None, options="", repeats=7, program="ngspice"):
    rules = " ".join(f"{pattern}=5%" for pattern in case.varied)
    nominal = "all" if case.analysis == "op" else "mag(out_nom)[length(out_nom)-1]"
    return bench.run(workloads.netlist(case.parts),
                     f"topo mc {case.analysis} v(out) {rules} runs={runs or case.runs} {options}\nprint {nominal}", repeats, program)


def plain_loop(bench, case, options="", program="ngspice"):
    varied = [(name, value) for name, _, value in case.parts if any(fnmatch.fnmatch(name, pattern) for pattern in case.varied)]
    return bench.loop(workloads.netlist(case.parts) + options, varied, case.analysis, "v(out)", case.runs,
                      case.loop_runs * (5 if options else 1), program)


def plain_klu(bench, case):
    """Seconds for case.runs samples, scaled from a few, and the nominal output."""
    numbers = nodal_equations(case)
    results = [subprocess.run([bench.build / "tests/klu_baseline"], input=numbers, check=True,
                              stdout=subprocess.PIPE).stdout.split() for _ in range(3)]
    return statistics.median(float(result[0]) for result in results) * case.runs, float(results[0][1])


def linear(bench):
    table("Circuit", "Runs", "Method", "`topo mc`", "Plain loop", "Gain", "Plain KLU", "Gain")
    for case in CASES:
        run, loop = ours(bench, case), plain_loop(bench, case)
        klu, klu_output = plain_klu(bench, case)
        our_output = float(re.search(r"out_nom\S* = (\S+)", run.text)[1])
        if abs(our_output - klu_output) > 1e-6 * klu_output:
            sys.exit(f"{case.name}: topo mc gives {our_output}, but the KLU baseline {klu_output}")
        row(case.name, f"{case.runs:,}", method_of(run), seconds(run.seconds), f"{seconds(loop)} ({case.loop_runs:,})",
            times(loop / run.seconds), f"{seconds(klu)} ({case.klu_runs:,})", times(klu / run.seconds))
    if bench.newer:
        table("Circuit", "`topo mc` in the newer ngspice", "Its loop with `option klu`", "Gain")
        for case in CASES:
            run, loop = ours(bench, case, program=bench.newer), plain_loop(bench, case, ".option klu\n", bench.newer)
            row(case.name, seconds(run.seconds), f"{seconds(loop)} ({5 * case.loop_runs:,})", times(loop / run.seconds))


def options(bench):
    variants = ["method=update", "method=refactor", "jobs=1", "simd=portable"]
    if " avx2" in Path("/proc/cpuinfo").read_text():
        variants.append("simd=avx2")
    table("Circuit", *(f"`{variant}`" for variant in variants))
    for case in CASES:
        row(case.name, *(seconds(ours(bench, case, options=variant, repeats=3).seconds) for variant in variants))


def nonlinear(bench):
    amplifier = workloads.AMPLIFIER
    units = {"k": "e3", "u": "e-6", "n": "e-9"}
    parts = [(name, float(value + units.get(unit, ""))) for name, value, unit in re.findall(r"(?m)^([rc]\w+) \w+ \w+ ([\d.]+)(\w?)", amplifier)]
    cases = [("amplifier", amplifier, parts, "ac dec 50 10 10meg", "v(out)", "", 10_000, 2000),
             ("amplifier", amplifier, parts, "tran 1u 500u", "v(out)", "", 2000, 500)]
    if bench.real:
        kicad = bench.real_deck("kicad-sallen-key/legacy_sallen_key.spice")
        parts = [("c1", 100e-9), ("c2", 100e-9), ("r1", 1e3), ("r2", 1e3)]
        cases += [("Sallen-Key", kicad, parts[:2], "ac dec 10 1 1meg", "v(/lowpass)", "", 10_000, 1000),
                  ("Sallen-Key", kicad, parts, "ac dec 10 1 1meg", "v(/lowpass)", "bias=fixed", 10_000, 1000)]
    table("Circuit", "Varied", "Analysis", "Runs", "`topo mc`", "Plain loop", "Gain", "Memory at ten times the runs")
    for name, netlist, varied, analysis, output, option, runs, timed_runs in cases:
        command = f"topo mc {analysis} {output} {' '.join(f'{part}=5%' for part, _ in varied)} {option} runs="
        run, longer = bench.run(netlist, f"{command}{runs}", 3), bench.run(netlist, f"{command}{10 * runs}")
        loop = statistics.median(bench.loop(netlist, varied, analysis, output, runs, timed_runs) for _ in range(3))
        row(name, f"{len(varied)} {option}".strip(), f"`{analysis}`", f"{runs:,}", seconds(run.seconds), f"{seconds(loop)} ({timed_runs:,})",
            times(loop / run.seconds), f"{longer.megabytes / run.megabytes - 1:+.1%}")


def scaling(bench):
    table("Case", "Result")
    controls = [f"topo mc op v(out) rv*=5% runs={runs}" for runs in (10, 100_000)]
    few, many = (run.seconds for run in bench.race(workloads.netlist(CASES[2].parts), controls, 7))
    row("mesh 100: 100,000 runs against 10", f"{many / few:.2f} times as long")
    small, large = (ours(bench, CASES[0], runs, repeats=1) for runs in (10_000, 1_000_000))
    row("filter: 1,000,000 runs", f"{seconds(large.seconds)}, in {large.megabytes:.0f} MB; {small.megabytes:.0f} MB for 10,000")
    for rules in ("i*=20%", "r*=5%") if bench.real else ():
        run = bench.run(bench.real_deck("ibmpg1/ibmpg1.spice"), f"topo mc op v(n1_11583_14936) {rules} runs=1000")
        row(f"ibmpg1, `op`: 1,000 runs of `{rules}`", f"{seconds(run.seconds)} by `{method_of(run)}`, in {run.megabytes:.0f} MB")


def measure(bench):
    for section in (linear, options, nonlinear, scaling):
        section(bench)
