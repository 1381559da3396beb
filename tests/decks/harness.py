"""Runs decks in the real ngspice, with the plugin and without."""
import array
import csv
import os
import re
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NGTOPO_BUILD", ROOT / "build"))
INCLUDE = f'.include "{BUILD}/share/ngtopo/ngtopo.inc"\n'
PROGRAM = BUILD / "bin/ngtopo"
LIBRARY_HOST = Path(__file__).with_name("library_host.py")

sys.path.insert(0, str(ROOT / "tests"))
import workloads  # noqa: E402,F401 (for the tests)

DIVIDER = "v1 in 0 dc 10 ac 1\nr1 in out 1k\nr2 out 0 3k\nc1 out 0 100n\n"
AMPLIFIER = workloads.AMPLIFIER
METHODS = ("update", "refactor")
VERSION = re.search(rb"ngspice-(\S+)", subprocess.check_output(["ngspice", "--version"]))[1]
RELEASE = int(VERSION[:2])


def deck(netlist, control, include=True):
    return f"test\n{INCLUDE if include else ''}{netlist}\n.control\nset numdgt=17\n{control}\nquit 0\n.endc\n.end\n"


def printed(text, name):
    """Every value that `print NAME` gave; for a complex number, its real part."""
    return [float(value) for value in re.findall(rf"^{re.escape(name)} = ([^,\s]+)", text, re.M)]


def echoed(text, key):
    """What followed each `echo KEY ...`."""
    return re.findall(rf"^{key} ?(.*)$", text, re.M)


def read_raw(path):
    """The vectors of a binary rawfile, as lists of complex numbers."""
    head, _, data = Path(path).read_bytes().partition(b"Binary:\n")
    names = re.findall(r"^\t\d+\t(\S+)", head.decode(errors="replace"), re.M)
    numbers = array.array("d", data)
    if b"Flags: complex" in head:
        numbers = [complex(*pair) for pair in zip(numbers[::2], numbers[1::2])]
    return {name: list(numbers[k::len(names)]) for k, name in enumerate(names)}


class DeckTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ngtopo")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, *command, status=0, **options):
        options = {"cwd": self.folder, "timeout": 300, **options}
        if "input" not in options:
            options["stdin"] = subprocess.DEVNULL
        result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                errors="replace", **options)
        self.assertEqual(result.returncode, status, result.stdout[-3000:])
        return result.stdout

    def ngspice(self, netlist, control, include=True):
        (self.folder / "deck.cir").write_text(deck(netlist, control, include))
        # Buffered by lines, a message cannot land in the middle of a number.
        return self.execute("stdbuf", "-oL", "ngspice", "-b", "deck.cir")

    def report(self, name="report.xml"):
        """The first element under the root of a report, which must fit the schema."""
        self.execute("xmllint", "--noout", "--schema", ROOT / "docs/ngtopo.xsd", name)
        return xml.parse(self.folder / name).getroot()[0]

    def topo(self, netlist, command, after="", before="", status=0):
        """The report of one command. The output stays in self.text."""
        self.text = self.ngspice(netlist, f"{before}\ntopo {command} xml=report.xml\necho status $topo_status\n{after}")
        self.assertEqual(echoed(self.text, "status"), [str(status)], self.text)
        return self.report()

    def refusal(self, netlist, command, status=2):
        """The message of a command that must fail."""
        text = self.ngspice(netlist, f"topo {command}\necho status $topo_status")
        self.assertEqual(echoed(text, "status"), [str(status)], text)
        return "\n".join(echoed(text, "Error: topo"))

    def rows(self, name="runs.csv"):
        with open(self.folder / name, newline="") as file:
            return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]

    def mc(self, netlist, arguments, before="", after=""):
        """The rows of a run that must succeed. Its output stays in self.text."""
        self.text = self.ngspice(netlist, f"{before}\ntopo mc {arguments} csv=runs.csv\n"
                                          f"echo status $topo_status\necho order $topo_order\n{after}")
        self.assertEqual(echoed(self.text, "status"), ["0"], self.text)
        return self.rows()

    def plain(self, netlist, analysis, expressions, samples, before=""):
        """Each expression at the last point, for each {part: value}, by ngspice without the plugin."""
        control = before + "\n"
        for values in samples:
            for name, value in values.items():
                kind = name[0]
                parameter = ("gain" if kind in "efgh" else "k" if kind == "k" else "" if kind in "rlc"
                             else "dc" if analysis == "op" else "acmag")
                control += f"alter {name} {parameter} = {value!r}\n"
            control += f"{analysis}\n"
            for expression in expressions:
                control += (f"let answer = {expression}\nif length(answer) > 1\n"
                            "let answer = answer[length(answer) - 1]\nend\nprint answer\n")
            control += "destroy all\n"
        text = self.ngspice(netlist, control, include=False)
        answers = printed(text, "answer")
        self.assertEqual(len(answers), len(samples) * len(expressions), text[-3000:])
        return [answers[i:i + len(expressions)] for i in range(0, len(answers), len(expressions))]

    def assert_close(self, actual, expected, relative=1e-8):
        self.assertLessEqual(abs(actual - expected), relative * abs(expected), f"{actual!r} against {expected!r}")

    def assert_equals_plain(self, netlist, analysis, rules, outputs=("v(out)",), runs=6, before=""):
        """Both methods against a plain loop at the last point, and by verify= at every point."""
        expressions = [output if analysis == "op" else f"mag({output})" for output in outputs]
        expected = None
        for method in METHODS:
            rows = self.mc(netlist, f"{analysis} {' '.join(outputs)} {rules} runs={runs} method={method} "
                                    f"verify={runs}", before)
            self.assertEqual(len(rows), runs)
            self.assertLessEqual(float(re.search(r"difference is (\S+)", self.text)[1]), 1e-8, self.text)
            columns = list(rows[0])
            parts, results = columns[1:-len(outputs)], columns[-len(outputs):]
            expected = expected or self.plain(netlist, analysis, expressions,
                                              [{part: row[part] for part in parts} for row in rows], before)
            for row, answers in zip(rows, expected):
                for column, answer in zip(results, answers):
                    self.assert_close(row[column], answer)
        return rows
