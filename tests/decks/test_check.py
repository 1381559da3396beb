"""topo check and topo regularize, on reported faults and on every kind of device."""
import re
import xml.etree.ElementTree as xml
from pathlib import Path

from harness import BUILD, DIVIDER, PROGRAM, DeckTest, echoed, printed

FAULTS = Path(__file__).with_name("faults")
NULLOR = f'.include "{BUILD}/share/ngtopo/nullor.lib"\n'

# The worst finding with the names in it, the index, and the resistors for each goal.
EXPECTED = {
    "no-ground": ("error", "floating", "top tap bot", -1, 1, 1),
    "dangling-cap": ("error", "no-dc-path", "loose cspare", 1, 1, 1),
    "floating-secondary": ("error", "floating", "sa sb", -1, 1, 1),
    "source-across-winding": ("error", "inductor-loop", "vm lp", 1, 1, 1),
    "parallel-sources": ("error", "source-loop", "vca vcb", -1, 1, 1),
    "current-into-cap": ("error", "charging", "ramp ichg cint", 0, 0, 0),
    "current-into-inductor": ("warning", "inductor-cut", "hot idrv lcoil", 2, 0, 1),
    "cap-across-source": ("note", "capacitor-loop", "vs cbulk", 2, 0, 1),
    "ideal-xfmr-reversed": (None, None, "", 1, 0, 0),
    "missing-coupling": ("error", "coupling", "lp lsa lsb ka kb", 1, 0, 0),
}

MODELS = """
.model dio d
.model npn npn
.model jf njf
.model mos nmos
.model mes nmf
.model sw sw
.model csw csw
.model lossy ltra r=1 l=1n c=1p len=1
.model rc urc
.model amp gain
.model power vdmos pchan vto=-2 kp=1
"""


def fault(name):
    return "".join((FAULTS / f"{name}.cir").read_text().splitlines(True)[1:-1])


def findings(check, severity=None):
    return [(finding.get("fault"), {child.get("name") for child in finding})
            for finding in check.iter("finding") if severity in (None, finding.get("severity"))]


class ReportedFaults(DeckTest):
    def test_each_gets_its_diagnosis(self):
        for name, (severity, kind, names, index, _, _) in EXPECTED.items():
            with self.subTest(name):
                check = self.topo(fault(name), "check", "echo index $topo_index", status=int(severity == "error"))
                self.assertEqual(echoed(self.text, "index"), [str(index)])
                self.assertEqual(findings(check, severity), [(kind, set(names.split()))] if kind else [])

    def test_each_gets_its_number_of_resistors_once(self):
        for name, (*_, solvable, index1) in EXPECTED.items():
            for goal, count in (("solvable", solvable), ("index1", index1)):
                with self.subTest(name, goal=goal):
                    command = f"topo regularize goal={goal}\necho added $topo_added $topo_status\n"
                    status = int(name in ("current-into-cap", "missing-coupling"))
                    self.assertEqual(echoed(self.ngspice(fault(name), command * 2), "added"),
                                     [f"{count} {status}", f"0 {status}"])

    def test_repaired_decks_give_the_right_answer_in_plain_ngspice(self):
        swing = "tran 2u 5m\nlet answer = vecmax(v(%s))"
        for name, control, answer, within in (
                ("no-ground", "op\nlet answer = v(tap)", 2.4, 1e-9),
                ("dangling-cap", "op\nlet answer = v(filt)", 6, 1e-9),
                ("parallel-sources", "op\nlet answer = v(rail)", 3.7, 1e-6),
                ("cap-across-source", "op\nlet answer = i(vs)", -15.3 / 1500, 1e-6),
                ("source-across-winding", swing % "sec", 11.757, 1e-3),
                ("floating-secondary", swing % "sa,sb", 11.76, 0.02),
                ("current-into-inductor", "tran 100n 10u\nmeas tran answer find v(hot) at=5u", 0.6, 1e-3)):
            with self.subTest(name):
                self.execute(PROGRAM, "regularize", FAULTS / f"{name}.cir", "out=fixed.cir")
                lines = (self.folder / "fixed.cir").read_text().splitlines()[1:-1]
                text = self.ngspice("\n".join(lines), control + "\nprint answer", include=False)
                self.assertNotIn("singular", text.lower())
                self.assert_close(printed(text, "answer")[-1], answer, within)

    def test_where_a_resistor_would_mislead_it_says_so(self):
        self.assertIn("through the other source", self.topo(fault("parallel-sources"), "regularize")[0].get("caution"))
        self.topo(fault("current-into-cap"), "regularize", status=1)
        self.assertRegex(self.text, r"(?s)2e\+06 V.*uic")
        self.assertEqual(self.topo(fault("current-into-cap"), "regularize force").get("added"), "1")
        self.topo(fault("missing-coupling"), "check", status=1)
        self.assertRegex(self.text, "no K couples (lsa to lsb|lsb to lsa)")

    def test_initial_conditions_excuse_a_charging_capacitor(self):
        for netlist in (fault("current-into-cap") + ".ic v(ramp)=0", fault("current-into-cap").replace("1m", "1m uic")):
            self.assertEqual(self.topo(netlist, "check").get("errors"), "0")


class Check(DeckTest):
    def test_every_fault_at_once_with_its_path(self):
        netlist = (f"{DIVIDER}.subckt cell a\nc1 a hidden 1n\nv1 p 0 1\nv2 p 0 2\n.ends\nx1 out cell\n"
                   "e1 e 0 nowhere 0 2\ni1 0 trap 1m\n")
        self.assertCountEqual(findings(self.topo(netlist, "check", status=1), "error"), [
            ("no-dc-path", {"x1.hidden", "c.x1.c1"}), ("source-loop", {"v.x1.v1", "v.x1.v2"}),
            ("open-input", {"nowhere", "e1"}), ("current-cut", {"trap", "i1"})])

    def test_values_decide_a_loop_of_gain_and_alter_counts(self):
        netlist = "v1 in 0 1\nr1 in a 1k\nr2 a b 1k\ne1 b 0 a 0 1.5\n"
        self.assertEqual(findings(self.topo(netlist, "check")), [])
        check = self.topo(netlist, "check", before="alter e1 gain=2", status=1)
        self.assertEqual([kind for kind, _ in findings(check)], ["cancellation"])

    def test_a_gyrator_makes_an_inductor_and_two_derivatives_index_3(self):
        gyrator = "i1 0 a 1m\ng1 a 0 b 0 1m\ng2 b 0 a 0 -1m\nc1 b 0 1u\n"
        self.assertEqual(self.topo(gyrator, "check").get("index"), "2")
        twice = "v1 a 0 sin(0 1 1k)\nc1 a 0 1u\nf1 0 b v1 1\nl1 b 0 1m\n"
        self.assertEqual(self.topo(twice, "check").get("index"), "3")

    def test_a_loop_of_capacitors_counts_only_when_strict(self):
        netlist = f"{DIVIDER}c2 out a 1n\nc3 a 0 1n\nr3 a 0 1k\n"
        self.assertEqual([[self.topo(netlist, command).get(key) for key in ("index", "complexity")]
                          for command in ("check", "check strict")], [["1", "2"], ["2", "2"]])

    def test_which_pins_of_devices_conduct(self):
        for line, conducts in (
                ("d1 x 0 dio", True), ("q1 out x 0 npn", True), ("j1 out x 0 jf", True), ("z1 out x 0 mes", True),
                ("m1 x out 0 0 mos", True), ("m1 out x 0 0 mos", False), ("m1 out x 0 power", False),
                ("s1 x 0 out 0 sw", True), ("s1 out 0 x 0 sw", False), ("w1 x 0 v1 csw", True),
                ("b1 x 0 i=tanh(v(x))", True), ("b1 y 0 v=v(x)*v(x)", False), ("t1 out 0 x 0 z0=50 td=1n", True),
                ("o1 out 0 x 0 lossy", True), ("u1 out x 0 rc l=1", True), ("a1 out x amp", True),
                ("a1 x y amp", False), ("e1 y 0 poly(1) x 0 0 1 1", False), ("e1 x 0 poly(1) out 0 0 1 1", True)):
            with self.subTest(line):
                check = self.topo(f"{DIVIDER}{MODELS}{line}\ncx x out 1n\n", "check", status=int(not conducts))
                self.assertEqual(["x" in names for _, names in findings(check, "error")], [] if conducts else [True])

    def test_the_nullor_simulates_and_is_understood(self):
        netlist = f"{NULLOR}v1 in 0 1\nr1 in m 1k\nr2 m out 10k\nx1 out 0 0 m nullor\n"
        self.assertEqual(findings(self.topo(netlist, "check", "op\nprint out")), [])
        self.assert_close(printed(self.text, "out")[0], -10)
        for row in self.mc(netlist, "op v(out) r?=5% runs=3"):
            self.assert_close(row["out"], -row["r2"] / row["r1"])
        open_loop = netlist.replace("r2 m out", "r2 0 out")
        self.assertIn("x1", "".join(findings(self.topo(open_loop, "check", status=1))[0][1]))

    def test_the_program_checks_many_decks(self):
        (self.folder / "broken.cir").write_text("broken\nx1 a missing\n")
        decks = [FAULTS / "cap-across-source.cir", FAULTS / "dangling-cap.cir"]
        self.execute(PROGRAM, "check", decks[0])
        self.execute(PROGRAM, "check", *decks, "graphml=faults.graphml", status=1)
        graphs = xml.parse(self.folder / "faults.graphml").getroot().findall("{*}graph")
        marked = [[data.text for data in item] for item in graphs[1] if "error" in [data.text for data in item]]
        self.assertCountEqual([texts[0] for texts in marked], ["loose", "cspare"])
        self.execute(PROGRAM, "check", "broken.cir", *decks, "xml=report.xml", status=2)
        self.assertEqual(self.report().tag, "unreadable")
        self.assertEqual([check.get("errors") for check in xml.parse(self.folder / "report.xml").iter("check")],
                         ["0", "1"])


class Regularize(DeckTest):
    def test_the_report_claims_no_more_than_it_knows(self):
        def resistor(netlist):
            return self.topo(netlist, "regularize").find("resistor")
        self.assertIn("decides the answer", resistor("v1 in 0 sin(0 1 1k)\ne1 o 0 o in 1\nrl o 0 1k\n").get("caution"))
        self.assertNotIn(" F ", resistor("v1 a 0 pulse(0 -5 0 10n 10n 4u 10u)\nd1 a 0 dd\n.model dd d cjo=1n\n").get("effect"))
        self.assertIn("with 1e-07 F", resistor("v1 in 0 1\nr1 in 0 1k\nc1 in a 100n\nc2 in a 0.1p\n").get("effect"))

    def test_devices_formulas_and_alterations_survive(self):
        netlist = (f"{DIVIDER}{MODELS}.param k=2\nd1 out d dio\nrd d 0 5k\nq1 in d e npn\nre e 0 1k\n"
                   "m1 p out in power\nrp p 0 100\nb1 b 0 v={k}*log10(abs(v(e))+1)+max(v(p),1)\n"
                   "s1 b s in 0 sw\nrs s 0 10\ne1 y 0 poly(1) s 0 0 1 1\nrt y 0 r={1k*(1+v(e))}\n")
        before = "alter r1=2k\nalter v1 dc=9\naltermod npn bf=17\naltermod power kp=0.01\noption temp=60"
        show = "op\nprint y i(v1)"
        expected = self.ngspice(netlist, f"{before}\n{show}", include=False)
        self.topo(netlist + "cspare loose 0 1n\n", "regularize goal=solvable", show, before)
        for name in ("y", "i(v1)"):
            self.assert_close(printed(self.text, name)[0], printed(expected, name)[0], 1e-6)

    def test_values_can_be_given_and_their_effect_is_measured(self):
        netlist = "v1 a 0 1\nl1 a 0 1m\n"
        resistor = self.topo(netlist, "regularize rseries=0.25", "op\nprint i(v1)")[0]
        self.assertEqual((resistor.get("ohms"), printed(self.text, "i(v1)")), ("0.25", [-4]))
        self.assertRegex(resistor.get("caution"), r"decides i\(\w+\) = -?4 A")
        self.assertIn("positive resistance", self.refusal(netlist, "regularize rseries=0"))

    def test_only_its_own_unedited_deck_is_overwritten(self):
        for _ in range(2):
            self.execute(PROGRAM, "regularize", FAULTS / "no-ground.cir", "out=fixed.cir")
        edited = re.sub("3.3k", "3.9k", (self.folder / "fixed.cir").read_text())
        (self.folder / "fixed.cir").write_text(edited)
        self.execute(PROGRAM, "regularize", FAULTS / "no-ground.cir", "out=fixed.cir", status=2)
        self.assertEqual((self.folder / "fixed.cir").read_text(), edited)
