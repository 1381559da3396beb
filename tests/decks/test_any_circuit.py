"""Monte Carlo with transistors, transients, parameters and workers, against plain ngspice."""
import os
import re
import statistics
import sys

from harness import AMPLIFIER, DIVIDER, INCLUDE, LIBRARY_HOST, DeckTest, echoed, printed

RELTOL = 1e-3
ROUTE = "echo route $topo_method $topo_bias"
MIRROR = """vdd vdd 0 3
iref vdd g 20u
m1 g g 0 0 nch w=10u l=1u
m2 out g 0 0 nch w=10u l=1u
rl vdd out 50k
.model nch nmos level=1 vto=0.7 kp=100u lambda=0.02
"""


def parts_of(rows, outputs=1):
    return [{name: row[name] for name in list(row)[1:-outputs]} for row in rows]


class Routes(DeckTest):
    def assert_route(self, netlist, analysis, rules, route, relative=RELTOL):
        rows = self.mc(netlist, f"{analysis} v(out) {rules} runs=6", after=ROUTE)
        self.assertRegex(echoed(self.text, "route")[0], route)
        self.assertEqual(len({row["out"] for row in rows}), 6)
        answers = self.plain(netlist, analysis, ["mag(out)" if analysis[0] == "a" else "out"], parts_of(rows))
        for row, (answer,) in zip(rows, answers):
            self.assert_close(row["out"], answer, relative)

    def test_capacitors_share_one_linearisation(self):
        self.assert_route(AMPLIFIER, "ac dec 2 10 100", "c*=10%", "(update|refactor) shared", 1e-8)

    def test_resistors_move_the_bias(self):
        self.assert_route(AMPLIFIER, "ac dec 5 10 1meg", "r*=5% c*=10%", "refactor each")

    def test_resim_on_request(self):
        self.assert_route(AMPLIFIER, "ac dec 5 10 1meg", "r*=5% method=resim", "resim each")

    def test_op_dc_and_tran(self):
        self.assert_route(MIRROR, "op", "rl=5%", "resim each")
        self.assert_route(MIRROR, "dc vdd 2 3 0.25", "rl=5%", "resim each")
        self.assert_route(AMPLIFIER, "tran 1u 125u", "r*=5% c*=10%", "resim each")

    def test_fixed_bias_prints_its_error(self):
        rows = self.mc(AMPLIFIER, "ac lin 1 1k 1k v(out) r*=5% bias=fixed runs=5", after=ROUTE + "\necho worst $topo_verify")
        self.assertRegex(echoed(self.text, "route")[0], "fixed")
        answers = self.plain(AMPLIFIER, "ac lin 1 1k 1k", ["mag(out)"], parts_of(rows))
        worst = max(abs(row["out"] / answer - 1) for row, (answer,) in zip(rows, answers))
        self.assertGreater(worst, RELTOL)
        self.assert_close(float(echoed(self.text, "worst")[0]), worst, 0.1)

    def test_a_parameter_that_changes_sign_and_a_skipped_verify_are_told(self):
        netlist = "v1 in 0 5\nr1 in out 1k\nd1 out 0 dm\n.model dm d rs=10\n"
        for width, crosses in ((30, True), (3, False)):
            self.mc(netlist, f"op v(out) @dm[rs]={width}:abs runs=4 verify=2")
            self.assertEqual("both signs" in self.text, crosses, self.text)
            self.assertIn("verify: skipped", self.text)

    def test_the_workers_see_alterations_and_leave_none(self):
        change = "alter rl = 20k\naltermod nch vto=0.5\noption temp=80"
        rows = self.mc(MIRROR, "op v(out) iref=5% @m*[w]=0% runs=2", change, "print out_nom\nop\nprint out")
        (answer,), = self.plain(MIRROR, "op", ["out"], [{}], change)
        self.assert_close(printed(self.text, "out_nom")[0], answer)
        self.assertEqual(printed(self.text, "out"), [answer])
        self.assertNotEqual(rows[0]["out"], rows[1]["out"])

    def test_any_number_of_jobs_gives_the_same_files(self):
        for analysis in ("ac dec 3 10 1meg", "tran 5u 50u"):
            results = set()
            for jobs in (1, 2, 5):
                self.mc(AMPLIFIER, f"{analysis} v(out) r*=5% runs=150 jobs={jobs}", after="wrdata plot all")
                results.add((self.folder / "runs.csv").read_bytes() + (self.folder / "plot").read_bytes())
            self.assertEqual(len(results), 1)

    def test_in_a_library_the_workers_never_call_the_host(self):
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{AMPLIFIER}.end\n")
        run = "topo mc tran 5u 50u v(out) r*=5% runs=20 csv="
        text = self.execute(sys.executable, LIBRARY_HOST, "source deck.cir", run + "a.csv", f"bg_{run}b.csv",
                            "?b.csv", "!", "echo status $topo_status")
        self.assertEqual(echoed(text, "stdout status"), ["0"])
        self.assertEqual(self.rows("a.csv"), self.rows("b.csv"))
        self.assertEqual(self.rows("a.csv"), self.mc(AMPLIFIER, "tran 5u 50u v(out) r*=5% runs=20"))


class Parameters(DeckTest):
    def assert_equals_text(self, template, rules, analysis="op", runs=4):
        """`template` makes a deck of a sample, or of {} for the nominal one."""
        rows = self.mc(template({}), f"{analysis} v(out) {rules} runs={runs}")
        self.assertEqual(len({row["out"] for row in rows}), runs)
        for row in rows:
            (answer,), = self.plain(template(row), analysis, ["mag(out)"], [{}])
            self.assert_close(row["out"], answer, RELTOL)
        return rows

    def test_an_instance_parameter(self):
        self.assert_equals_text(lambda row: MIRROR.replace("out g 0 0 nch w=10u", f"out g 0 0 nch w={row.get('m2[w]', 1e-5)}"),
                                "@m2[w]=20%")

    def test_a_model_parameter_for_all_its_devices(self):
        self.assert_equals_text(lambda row: AMPLIFIER.replace("bf=200", f"bf={row.get('qn[bf]', 200)}"),
                                "@qn[bf]=60%", "ac lin 1 1k 1k")

    def test_a_model_parameter_for_each_device(self):
        def template(row):
            models = "".join(f".model n{k} nmos level=1 vto={row[f'm{k}[vto]']} kp=100u lambda=0.02\n" for k in (1, 2) if row)
            return re.sub(r"(?m)^m(\d)(.*)nch", r"m\1\2n\1", MIRROR) + models if row else MIRROR
        self.assert_equals_text(template, "@m*[vto]=30m:abs")

    def test_a_param_reaches_formulas_and_subcircuits(self):
        self.assert_equals_text(lambda row: f""".param unit={row.get('param:unit', 1000)} twice={{2*unit}}
.subckt load a r=1
r1 a 0 {{r}}
.ends
v1 in 0 1
r1 in out 1k
x1 out load r={{twice}}
""", "param:unit=20%")

    def test_a_param_after_a_shorter_deck_was_read(self):
        (self.folder / "short.cir").write_text("short\nr1 1 0 1\n.end\n")
        netlist = "".join(f"r{k} out 0 10\n" for k in range(9)) + ".param x=10\nr9 out 0 {x}\ni1 0 out {x}\n"
        for row in self.mc(netlist, "op v(out) param:x=9% runs=3", "source short.cir\nsetcirc 2"):
            self.assert_close(row["out"], row["param:x"] / (0.9 + 1 / row["param:x"]))

    def test_correlation_and_lots(self):
        for rule, expected in (("r*=3%:corr=0.8", 0.8), ("r*=3% r*=3%:lot", 0.5), ("r*=3%", 0)):
            rows = self.mc(DIVIDER, f"op v(out) {rule} runs=20000")
            self.assertAlmostEqual(statistics.correlation(*([row[r] for row in rows] for r in ("r1", "r2"))), expected, delta=0.02)

    def test_a_decks_own_random_values_are_drawn_for_each_sample(self):
        netlist = ".option seed=3\ni1 0 out 1\nr1 out 0 {agauss(100, 3, 3)}\n"
        values = [row["out"] for row in self.mc(netlist, "op v(out) runs=300", "alter i1 = 2", "print out_nom")]
        self.assertEqual(printed(self.text, "out_nom"), [200])
        self.assertEqual(len(set(values)), 300)
        self.assertAlmostEqual(statistics.mean(values), 200, delta=0.4)
        self.assertAlmostEqual(statistics.stdev(values), 2, delta=0.3)
        self.assertEqual([row["out"] for row in self.mc(netlist, "op v(out) runs=9 jobs=3", "alter i1 = 2")], values[:9])
        self.assertNotIn(self.mc(netlist, "op v(out) runs=1 seed=2", "alter i1 = 2")[0]["out"], values)

    def test_noise_sources_differ_from_sample_to_sample(self):
        for source in ("trnoise(1 1u 0 0)", "trrandom(2 1u 0 1)", "trnoise(0 1u 1 1)"):
            results = [[row["out"] for row in self.mc(f"v1 out 0 dc 0 {source}\nr1 out 0 1\n",
                                                      f"tran 1u 20u v(out) runs=200 jobs={jobs}")] for jobs in (1, 3)]
            self.assertEqual(len(set(results[0])), 200, source)
            self.assertEqual(results[0], results[1], source)

    def test_a_long_complaint_keeps_its_last_words(self):
        netlist = "v1 in 0 1\nr1 in a 1k\nr2 a 0 1k\nv2 b 0 1\nr3 b out 1k\nb2 out 0 i=-v(a)*0.5m*v(out)*v(out)\nc1 out 0 1n\n"
        self.assertIn("imestep too small", self.refusal(netlist, "mc dc v1 0 1.9 0.95 v(out) r1=1% runs=5", status=1))

    def test_it_says_when_nothing_varies(self):
        self.mc(MIRROR + "c1 out 0 1n", "op v(out) c1=5% runs=5")
        self.assertIn("nothing varies", self.text)
        self.assertIn("no parameter 'colour'", self.refusal(MIRROR, "mc op v(out) @m1[colour]=1%"))

    def test_kicad_fields(self):
        (self.folder / "secret").write_text("7%")
        (self.folder / "Board.xml").write_text("""<?xml version="1.0"?>
<!DOCTYPE export [<!ENTITY outside SYSTEM "secret">]>
<export version="E"><components>
<comp ref="R1"><fields><field name="Tolerance">\u00b10,5 %</field></fields></comp>
<comp ref="R2"><fields><field name="Tolerance">&outside;</field></fields></comp>
<comp ref="C1"><property name="Tolerance" value="10%"/></comp>
<comp ref="R9"><property name="Tolerance" value="1%"/></comp>
</components></export>""", encoding="utf-8")
        report = self.topo(DIVIDER, "tol kicad=Board.xml")
        self.assertEqual([part[0].get("rule") for part in report.iter("part")], ["c1=10%", "r1=0.5%"])
        self.assertRegex(self.text, r"not a percentage.*R2[\s\S]*no such R, L or C: R9")
        self.assertIn("is not XML", self.refusal(DIVIDER, "tol kicad=deck.cir"))


class Failures(DeckTest):
    def assert_failures(self, netlist, arguments, fails, fate):
        report = self.topo(netlist, f"mc {arguments} csv=runs.csv", "echo counts $topo_failed $topo_yield",
                           "topo spec any v(out) min=-1e30")
        rows = self.rows()
        failed = [int(row["run"]) for row in rows if fails(row)]
        self.assertTrue(0 < len(failed) < len(rows))
        self.assertEqual([int(row["run"]) for row in rows if row["out"] != row["out"]], failed)
        self.assertEqual([(int(item.get("run")), item.get("cause"), len(item)) for item in report.iter("failure")],
                         [(run, fate, 1) for run in failed])
        count, share = map(float, echoed(self.text, "counts")[0].split())
        self.assertEqual(count, len(failed))
        self.assertAlmostEqual(share, 1 - len(failed) / len(rows), 5)

    def test_a_sample_without_a_solution(self):
        self.assert_failures("v1 a 0 1\nr1 out 0 1\nb1 out 0 v = v(a) > 1 ? (v(out) > 0.5 ? 0 : 1) : v(a)\n",
                             "op v(out) v1=5% runs=12", lambda row: row["v1"] > 1, "unsolved")

    def test_a_sample_that_hangs(self):
        self.assert_failures(".param x=1\nv1 out 0 pulse(0 1 0 1n 1n 1n {x > 1.003 ? 5n : 10})\nr1 out 0 1\n",
                             "tran 0.1 1 v(out) param:x=3% runs=8 timeout=0.5", lambda row: row["param:x"] > 1.003, "hung")

    def test_a_sample_that_kills_its_worker(self):
        """ngspice exits on a line without length."""
        self.assert_failures(".param x=1\nv1 in 0 1\nr1 in a 50\ny1 a 0 out 0 line\nr2 out 0 50\n"
                             ".model line txl r=1 l=1n g=0 c=1p length={x > 1 ? 0 : 1}\n",
                             "tran 0.1n 1n v(out) param:x=3% runs=8", lambda row: row["param:x"] > 1, "crashed")
        self.assertEqual(sorted(os.listdir(self.folder)), ["deck.cir", "report.xml", "runs.csv"])
