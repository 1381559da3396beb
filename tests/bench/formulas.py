"""topo tf beside GiNaC, and topo reduce."""
import re
import shutil
import statistics

from timing import row, seconds, table, times, workloads


def ginac_ladder(bench, sections):
    """The expanded determinant of the nodal matrix, in conductances."""
    def entry(i, j):
        if i == j:
            return f"g{i}+s*c{i}" + (f"+g{i + 1}" if i < sections else "")
        return f"-g{max(i, j)}" if abs(i - j) == 1 else "0"

    places = range(1, sections + 1)
    rows = ",".join("[" + ",".join(entry(i, j) for j in places) + "]" for i in places)
    (bench.folder / "ladder.gin").write_text(f"expand(determinant([{rows}]));\nquit;\n")
    return sorted(bench.process("ginsh", "ladder.gin") for _ in range(3))[1]


def functions(bench):
    cases = [(f"ladder {sections}", workloads.netlist(workloads.ladder(sections)), "v(out) vin") for sections in (10, 12, 100)]
    cases.append(("6 x 6 grid", workloads.netlist(workloads.square(6)), "zin iin"))
    if bench.real:
        cases += [(f"ua741{option}", bench.real_deck("ua741/nagle.sp"), f"v(24) vin{option}") for option in ("", " error=5%")]
    table("Circuit", "Terms of the denominator", "Written as", "Time", "Memory", "GiNaC")
    for name, netlist, arguments in cases:
        run = bench.run(netlist, f"topo tf {arguments} out=h.txt", 5)
        terms, operations = re.search(r"over (\S+?)(?:, as a sequence of (\d+)|\n)", run.text).groups()
        ginac = ginac_ladder(bench, 10).seconds if name == "ladder 10" and shutil.which("ginsh") else 0
        row(name, f"{float(terms):,.5g}", f"{int(operations):,} operations" if operations else "terms", seconds(run.seconds),
            f"{run.megabytes:.0f} MB", f"{seconds(ginac)}: {times(ginac / run.seconds)}" if ginac else "")


def terminal_networks(bench):
    texts = [bench.run(workloads.netlist(workloads.web(seed)), "topo reduce 1 2 3 4 symbolic").text for seed in range(20)]
    splits, ends = zip(*(map(int, re.search(r"(\d+) splits, (\d+) terminal", text).groups()) for text in texts))
    print(f"\n20 random networks of 12 nodes, 22 edges and 4 terminals end in {min(ends)} to {max(ends)} terminal networks "
          f"(median {statistics.median(ends):.0f}), after {min(splits)} to {max(splits)} splits.")


def reductions(bench):
    mesh = workloads.netlist(workloads.square(708))
    load, run = bench.race(mesh, ("", "topo reduce"), 3)
    print(f"A mesh of 1,001,112 resistors loads in {seconds(load.seconds)}, and reducing it to one adds {seconds(run.seconds - load.seconds)}.")
    if not bench.real:
        return
    outputs = ["v(g158_1)", "v(g256_1)", "v(g257_1)"]  # the last nets to switch; the block's own outputs do not
    whole = bench.real_deck("c432/85/c432/c432_ann.net") + f".save {' '.join(outputs)}\n"
    transient = "tran 1p 1n\nlinearize\n" + "\n".join(f"print col {output}" for output in outputs)
    table("c432", "Nodes", "R", "C", "Error along a net, in its load", "`tran 1p 1n`", "Largest change of a net that switches")
    expected = None
    for option in ("", "fmax=100g", "fmax=10g"):
        report = bench.run(whole, f"topo reduce {option} out=reduced.cir").text
        reduced = (bench.folder / "reduced.cir").read_text().split("\n", 1)[1].replace(".end\n", "")
        run = bench.run(reduced if option else whole, transient)
        volts = [float(value) for value in re.findall(r"(?m)^\d+\t(\S+)", run.text)]
        expected = expected or volts
        counts = [f"{int(pair[bool(option)]):,}" for pair in re.findall(r"(\d+) -> (\d+)", report)]
        row(f"`{option}`" if option else "As it is", *counts, ", ".join(re.findall(r"\S+%", report)), seconds(run.seconds),
            f"{1000 * max(abs(a - b) for a, b in zip(volts, expected)):.2g} mV" if option else "")


def measure(bench):
    for section in (functions, terminal_networks, reductions):
        section(bench)
