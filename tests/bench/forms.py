"""topo op, topo ac and topo basis."""
import itertools
import random
import re
import subprocess
import sys

from timing import row, seconds, table, times, workloads

FORMS = ("auto", "mna", "loop", "cutset")
# Debian's Python, which has python3-igraph, may not be the one that runs this.
IGRAPH = """import igraph, sys
graph = igraph.Graph(eval(sys.stdin.read()))
cycles = [set(cycle) for cycle in graph.minimum_cycle_basis()]
print(sum(bool(a & b) for a in cycles for b in cycles))"""


def solving(bench):
    cases = [("coils 20", workloads.netlist(workloads.coils(20)), "ac dec 50 1k 1g"),
             ("plane 40", workloads.netlist(workloads.plane(40)), "ac dec 10 1k 1g"),
             ("mesh 100", workloads.netlist(workloads.mesh(100)), "op"),
             ("ladder 2000", workloads.netlist(workloads.ladder(2000)), "ac dec 50 1 1k"),
             ("filter", workloads.netlist(workloads.active_filter()), "ac dec 2000 100 1meg")]
    if bench.real:
        cases.append(("ibmpg1", bench.real_deck("ibmpg1/ibmpg1.spice"), "op"))
    table("Circuit", "Analysis", "Loading", "ngspice", *(["Newer, KLU"] if bench.newer else []), *(f"`{form}`" for form in FORMS), "Chosen: unknowns, non-zeros")
    for name, netlist, analysis in cases:
        save = "" if analysis == "op" else "save v(out)\n"
        timed = bench.race(netlist, ["", save + analysis, *(f"{save}topo {analysis} form={form}" for form in FORMS)], 7)
        plain, runs = timed[:2], timed[2:]
        if bench.newer:
            plain.append(bench.run(netlist + ".option klu\n", save + analysis, 3, bench.newer))
        form, unknowns, nonzeros = re.search(r"form=(\w+), (\d+) unknowns?, (\d+)", runs[0].text).groups()
        row(name, f"`{analysis}`", *(seconds(run.seconds) for run in plain + runs), f"{form}: {int(unknowns):,}, {int(nonzeros):,}")
    coils = cases[0][1]
    for jobs in (1, 2):
        controls = [f"save v(out)\ntopo ac dec 500 1k 1g form={form} jobs={jobs}" for form in ("mna", "auto")]
        sweeps = [run.seconds for run in bench.race(coils, controls, 5)]
        print(f"\ncoils 20 at 3,001 frequencies with jobs={jobs}: {seconds(sweeps[1])}, {times(sweeps[0] / sweeps[1])} faster than form=mna.")


def published_solution(bench):
    ours = dict(re.findall(r"(?m)^(\S+) = (\S+)$", bench.run(bench.real_deck("ibmpg1/ibmpg1.spice"), "topo op\nprint all").text))
    theirs = [line.split() for line in (bench.real / "ibmpg1/ibmpg1.solution").read_text().lower().splitlines()]
    worst = max(abs(float(ours[node]) - float(volts)) for node, volts in theirs if node != "g")
    print(f"\nibmpg1 is within {worst:.1e} V of its published solution.")


def sigmas(bench, links, algorithms):
    text = bench.run(workloads.netlist(workloads.resistors(links)),
                     "\n".join(f"topo basis kind=loop algo={name}\necho sigma $topo_sigma" for name in algorithms)).text
    return [int(sigma) for sigma in re.findall(r"(?m)^sigma (\d+)", text)]


def random_graph(draw, nodes, loops):
    return [(k, draw.randrange(k)) for k in range(1, nodes)] + [tuple(draw.sample(range(nodes), 2)) for _ in range(loops)]


def sparsity(bench):
    draw = random.Random(1)
    grid = [[int(node[1:].replace("_", "00")) for node in link] for link in workloads.grid(12, None)[1]]
    numbers = {node: k for k, node in enumerate(sorted(set(itertools.chain(*grid))))}
    graphs = {"K6": list(itertools.combinations(range(6), 2)), "K12": list(itertools.combinations(range(12), 2)),
              "12 x 12 grid": [(numbers[a], numbers[b]) for a, b in grid], "random, 60 loops": random_graph(draw, 100, 60),
              "random, 300 loops": random_graph(draw, 400, 300)}
    table("Graph", "Fundamental", "igraph's minimum cycle basis", "`topo basis`")
    for name, links in graphs.items():
        fundamental, best = sigmas(bench, links, ("fundamental", "best"))
        answers = (subprocess.run([python, "-c", IGRAPH], input=repr(links), capture_output=True, text=True).stdout.strip()
                   for python in (sys.executable, "/usr/bin/python3"))
        row(name, str(fundamental), max(answers) or "not installed", str(best))
    results = [sigmas(bench, random_graph(draw, draw.randint(3, 8), draw.randint(2, 5)), ("exhaustive", "best", "hybrid")) for _ in range(300)]
    best, hybrid = (sum(result[k] == result[0] for result in results) / len(results) for k in (1, 2))
    print(f"\nOf 300 random graphs with 2 to 5 loops, the default reaches the optimum in {best:.1%}, and algo=hybrid in {hybrid:.1%}.")
    large = workloads.netlist(workloads.square(318))
    print(f"100,489 loops of a grid add {seconds(bench.run(large, 'topo basis kind=loop').seconds - bench.run(large, '').seconds)} to the loading.")


def measure(bench):
    solving(bench)
    if bench.real:
        published_solution(bench)
    sparsity(bench)
