"""ngspice adds elements to a deck and rewrites others. Tolerances reach only what the user wrote."""
from harness import DeckTest, echoed

SWEEP = "ac dec 2 1k 100k"
BASE = """
v1 in 0 dc 1 ac 1
r1 in a 1k
l1 a b 10m
l2 c 0 10m
k1 l1 l2 0.5
r2 c 0 500
vs b out 0
c1 out 0 50n
r3 out 0 2k
f1 0 out vs 0.3
h1 d 0 vs 100
e1 e 0 d 0 2
r4 e out 5k
"""
PARTS = "c1 e1 f1 h1 k1 l1 l2 r1 r2 r3 r4 v1 vs".split()


def in_subcircuit(lines):
    return f"x1 in out part\n.subckt part in out\n{lines}\n.ends\n"


class Additions(DeckTest):
    def test_probes_change_no_sample(self):
        arguments = f"{SWEEP} v(out) i(l1) *=50%:uniform r1=10:abs v*=1m:abs runs=8"
        expected = self.mc(BASE, arguments)
        for probe in ("alli", "i(r1) i(l1) i(l2)", "i(v1) i(vs) i(e1)", "i(l1,1) i(v1,1)", "vd(r1) vd(a,b)"):
            for method in ("update", "refactor"):
                with self.subTest(probe, method=method):
                    rows = self.mc(f"{BASE}.probe {probe}", f"{arguments} method={method}")
                    self.assertEqual((self.folder / "runs.csv").read_text().split()[0].split(","),
                                     ["run", *PARTS, "out", "i_l1"])
                    for row, plain in zip(rows, expected):
                        for name, value in plain.items():
                            self.assert_close(row[name], value, 1e-11)

    def test_a_probe_gives_a_resistors_current(self):
        for row in self.mc("v1 in 0 1\nr1 in 0 1k\n.probe i(r1)", "op i(r1) r1=5% runs=3"):
            self.assert_close(row["i_r1"], 1 / row["r1"], 1e-14)

    def test_options_and_sensed_currents_add_no_part(self):
        for lines in (".option cshunt=10n", ".option rseries=10", "b1 far 0 v = i(r1)", in_subcircuit(
                "b1 far 0 v = i(b2)\nb2 in out i = 1u * v(in)")):
            with self.subTest(lines):
                rows = self.assert_equals_plain(BASE + lines, SWEEP, "*=50%:uniform", runs=2)
                self.assertEqual(list(rows[0])[1:-1], PARTS)

    def test_the_users_own_look_alikes_are_parts(self):
        lines = ("vref_3 ref_3 0 1\nrref_2 ref_3 load_int1 1k\nrload load_int1 0 1k\nccap cap_int1 0 1n\n"
                 "rcap cap_int1 0 1k\nv_a:b far 0 1\nediff1_a wide 0 far 0 2\nbridge wide 0 i = v(far) / 1k\n")
        row = self.mc(BASE + lines, "op v(out) *=1% runs=1")[0]
        self.assertEqual(set(row) - set(PARTS),
                         {"run", "vref_3", "rref_2", "rload", "ccap", "rcap", "v_a:b", "ediff1_a", "out"})

    def test_a_power_probe_is_named(self):
        self.assertIn(".probe p(r1) (a power probe", self.ngspice(BASE + ".probe p(r1)", "topo mc op v(out) r1=1%"))


class Formulas(DeckTest):
    def test_a_part_given_by_a_formula_stays_fixed_and_says_so(self):
        for line in ("r9 out 0 {1k + 10 * temper}", "r9 out 0 {1k + temper} noisy=1", "c9 out 0 c='10n * (1 + temper / 1000)'",
                     "c9 out 0 q='10n * v(out)'", "l9 out 0 l='1 + temper / 1000'", "g9 out 0 poly(1) in 0 0 1m"):
            for lines, name in ((line, line[:2]), (in_subcircuit(line), f"{line[0]}.x1.{line[:2]}")):
                with self.subTest(lines):
                    rows = self.assert_equals_plain(BASE + lines, SWEEP, "*=50%:uniform", runs=2)
                    self.assertEqual(list(rows[0])[1:-1], PARTS)
                    self.assertRegex(self.text, rf"note: +{name} \(.*\).*: takes no tolerance, and stays fixed")
                    self.assertRegex(self.ngspice(BASE + lines, f"topo tol {name}=1%"),
                                     rf"Error: .*{name} \(.*\) takes no tolerance")

    def test_a_source_given_by_a_formula_takes_a_percentage_only(self):
        for line in ("e9 far 0 value={10 * v(in)}", "g9 0 far value={1m * v(in)}", "f9 far 0 vs {2 + temper}",
                     "h9 far 0 vs {2 + temper}"):
            with self.subTest(line):
                netlist = f"{BASE}{line}\nrfar far 0 1k\n"
                nominal = self.mc(netlist, "op v(far) r1=0% runs=1")[0]["far"]
                for row in self.mc(netlist, "op v(far) *9=10% runs=3"):
                    self.assertEqual(list(row), ["run", line[:2], "far"])
                    self.assert_close(row["far"], nominal * abs(row[line[:2]]), 1e-12)
                self.assertIn("a factor on the formula", self.text)
                self.assertNotIn("stays fixed", self.text)
                text = self.ngspice(netlist, f"topo mc op v(far) {line[:2]}=0.1:abs\necho status $topo_status")
                self.assertIn("must be in %", text)
                self.assertEqual(echoed(text, "status"), ["2"])
