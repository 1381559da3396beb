"""topo check beside the time that ngspice takes to load the deck."""
from timing import row, seconds, table, workloads


def measure(bench):
    decks = {f"plane {side}": workloads.netlist(workloads.plane(side)) for side in (71, 224)}
    if bench.real:
        decks["ibmpg1"] = bench.real_deck("ibmpg1/ibmpg1.spice")
        decks["c432"] = bench.real_deck("c432/85/c432/c432_ann.net")
    table("Circuit", "Lines", "Loading", "`topo check` adds", "Memory that it adds")
    for name, netlist in decks.items():
        load, check = bench.race(netlist, ("", "topo check"), 7)
        row(name, f"{len(netlist.splitlines()):,}", seconds(load.seconds), seconds(check.seconds - load.seconds),
            f"{check.megabytes - load.megabytes:.0f} MB")
