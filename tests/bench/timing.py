"""Whole processes, timed from start to exit."""
import collections
import re
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import workloads  # noqa: E402,F401 (for the sections)

Run = collections.namedtuple("Run", "seconds megabytes text")


class Bench:
    def __init__(self, build, folder, real, newer):
        self.build = build
        self.folder = folder
        self.real = real
        self.newer = newer

    def process(self, *command, statuses=(0,)):
        peak = self.folder / "peak"
        with open(self.folder / "log", "w+", errors="replace") as log:
            started = time.perf_counter()
            status = subprocess.call(["time", "-q", "-f", "%M", "-o", peak, *command],
                                     stdout=log, stderr=log, stdin=subprocess.DEVNULL, cwd=self.folder)
            seconds = time.perf_counter() - started
            log.seek(0)
            text = log.read()
        if status not in statuses:
            sys.exit(f"{command[0]} failed:\n{text[-2000:]}")
        return Run(seconds, int(peak.read_text()) / 1024, text)

    def run(self, netlist, control, repeats=1, program="ngspice"):
        """The median run. The plugin is loaded only if it is used."""
        is_ours = "topo " in control
        header = f'.include "{self.build}/share/ngtopo/ngtopo.inc"\n' if is_ours else ""
        (self.folder / "deck.cir").write_text(
            f"benchmark\n{header}{netlist}.control\nset numdgt=15\n{control}\nquit {'$topo_status' if is_ours else 0}\n.endc\n.end\n")
        return sorted(self.process(program, "-b", "deck.cir") for _ in range(repeats))[repeats // 2]

    def race(self, netlist, controls, repeats):
        """The median run of each. They take turns, so that a slow spell of the machine hits all."""
        rounds = [[self.run(netlist, control) for control in controls] for _ in range(repeats)]
        return [sorted(runs)[repeats // 2] for runs in zip(*rounds)]

    def loop(self, netlist, parts, analysis, output, runs, timed_runs, program="ngspice"):
        """Seconds for a plain control loop: the start-up once, plus a few samples scaled."""
        alters = "".join(f"alter {name} = {value!r} * (1 + 0.0167 * sgauss(0))\n" for name, value in parts)
        start_up = self.run(netlist, "", program=program).seconds
        control = f"save {output}\nrepeat {timed_runs}\n{alters}{analysis}\ndestroy all\nend"
        return start_up + (self.run(netlist, control, program=program).seconds - start_up) * runs / timed_runs

    def real_deck(self, name):
        """Its elements and models, without its title, analyses and commands."""
        path = self.real / name
        text = re.sub(r"(?ims)^\.control.*?^\.endc", "", path.read_text(errors="replace").split("\n", 1)[1])
        text = re.sub(r'(?im)^\.include\s+"?([^"\s]+)"?', lambda match: f'.include "{path.parent / match[1]}"', text)
        return re.sub(r"(?im)^\.(op|ac|tran|print|end)\b.*\n?", "", text)


def table(*headings):
    print("\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def seconds(value):
    return f"{value:,.0f} s" if value >= 100 else f"{value:.3g} s"


def times(ratio):
    return f"{float(f'{ratio:.2g}'):,.0f}x" if ratio >= 10 else f"{ratio:.1f}x"
