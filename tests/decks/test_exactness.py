"""Samples equal what plain ngspice gives for the same values."""
import cmath
import math
import random

from harness import DIVIDER, METHODS, DeckTest, echoed, workloads

SWEEP = "ac dec 5 100 100k"

EVERY_KIND = """
v1 in 0 dc 2 ac 1 30
i1 0 a dc 1m ac 2m -45
r1 in a 1k
c1 a 0 10n
l1 a b 10m
vs b c 0
r2 c 0 470
l2 d 0 40m
l3 h 0 5m
r7 h 0 100
k1 l1 l2 0.3
k2 l2 l3 -0.2
r3 d 0 2k
e1 e 0 a d 3
r4 e out 1k
g1 out 0 a c 2m
f1 0 out vs 0.7
h1 f 0 vs 200
r5 f out 3k
r6 out 0 5k
c2 out a 4n
"""


def random_circuit(draw):
    """A resistor tree keeps it solvable; the rest is anything, with controlled sources kept mild."""
    nodes = ["0", "in", "out"] + [f"n{k}" for k in range(draw.randint(2, 7))]
    lines = ["vin src 0 dc 1 ac 1", "rsrc src in 100", "rlink in out 1k"]
    lines += [f"rt{k} {node} {draw.choice(nodes[:k])} {draw.uniform(200, 5000):.5g}"
              for k, node in enumerate(nodes) if k > 0]
    for k in range(draw.randint(4, 12)):
        ends, sensed = (" ".join(draw.sample(nodes, 2)) for _ in range(2))
        a, b = ends.split()
        size = 10 ** draw.uniform(-1, 1)
        lines.append(draw.choice([
            f"r{k} {ends} {1e3 * size:.5g}",
            f"c{k} {ends} {1e-8 * size:.5g}",
            f"l{k} {a} m{k} {1e-2 * size:.5g}\nr{k} m{k} {b} 30",
            f"g{k} {ends} {sensed} {1e-4 * size:.5g}",
            f"e{k} {a} m{k} {sensed} {0.1 * size:.5g}\nr{k} m{k} {b} 2k",
            f"f{k} {ends} vin {0.05 * size:.5g}",
            f"h{k} {a} m{k} vin {50 * size:.5g}\nr{k} m{k} {b} 2k",
            f"i{k} {ends} dc {1e-4 * size:.5g} ac {1e-4 * size:.5g} {draw.randint(0, 359)}",
        ]))
    return "\n".join(lines) + "\n"


class Exactness(DeckTest):
    def test_every_kind_of_part_alone(self):
        for part in "r1 c1 l1 l2 k1 e1 g1 f1 h1 v1 i1".split():
            with self.subTest(part):
                rows = self.assert_equals_plain(EVERY_KIND, SWEEP, f"{part}=90%:uniform", runs=3)
                self.assertEqual(len({row["out"] for row in rows}), 3)

    def test_every_kind_together(self):
        for analysis in ("op", SWEEP, "ac lin 5 0 10k", "ac oct 2 1k 9k"):
            with self.subTest(analysis):
                self.assert_equals_plain(EVERY_KIND, analysis, "*=90%:uniform r2=0% c1=0% e1=0%",
                                         ("v(out)", "v(a,e)", "i(vs)", "i(l1)"), runs=20)

    def test_random_circuits(self):
        for seed in range(25):
            draw = random.Random(seed)
            netlist = random_circuit(draw)
            names = [line.split()[0] for line in netlist.splitlines()]
            varied = draw.sample(names, draw.randint(1, len(names)))
            rules = " ".join(f"{name}={draw.choice([0, 5, 90, 90])}%:uniform" for name in varied)
            with self.subTest(seed):
                self.assert_equals_plain(netlist, draw.choice(["op", SWEEP, SWEEP]), rules)

    def test_benchmark_circuits(self):
        for parts, analysis, rules in (
                (workloads.active_filter(), "ac dec 10 100 1meg", "rf*=90%:uniform cf*=90%:uniform"),
                (workloads.plane(6), "ac dec 10 1k 1g", "rd*=90%:uniform cd*=90%:uniform"),
                (workloads.mesh(12), "op", "rv*=90%:uniform rv3=0%")):
            with self.subTest(analysis):
                self.assert_equals_plain(workloads.netlist(parts), analysis, rules, runs=20)

    def test_multiplier_scale_and_temperature(self):
        netlist = """
.temp 85
.model rmod r rsh=100 tc1=2m
.model cmod c cap=20n tc1=-1m
.model lmod l ind=30m tc1=3m
v1 in 0 dc 1 ac 1
i1 0 a dc 1m ac 1m m=3
r1 in a 1k m=2 scale=3 tc1=1m tc2=1u
r2 a out rmod l=20u w=1u
r3 out 0 {2k * (1 + temper / 500)}
r4 b 0 100 dtemp=20 tce=0.1
c1 a 0 10n m=3 scale=0.5 tc1=2m
c2 out 0 cmod
l1 a b 10m m=2 scale=1.5 tc1=1m
l2 out c lmod m=4
r5 c 0 300 temp=10 tc1=4m
k1 l1 l2 0.1
g1 out 0 a 0 1m m=2
vs a d 0
r6 d 0 5k
f1 out 0 vs 0.5 m=3
"""
        for analysis in ("op", SWEEP):
            rows = self.assert_equals_plain(netlist, analysis, "*=60%:uniform")
        written = self.mc(netlist, f"{SWEEP} v(out) *=0% runs=1")[0]
        for part, value in dict(r1=1e3, r2=2e3, c1=10e-9, c2=20e-9, l1=10e-3, l2=30e-3, k1=0.1, g1=1e-3,
                                f1=0.5, i1=1e-3).items():
            self.assert_close(written[part], value, 1e-14)
        self.assertNotEqual(rows[0]["c2"], rows[1]["c2"])

    def test_ac_resistance(self):
        netlist = "v1 in 0 dc 1 ac 1\nr1 in out 1k ac=1k\nr2 out 0 1k ac=9k\nr3 out 0 2k\n"
        self.assert_equals_plain(netlist, "op", "r*=50%:uniform")
        self.assert_equals_plain(netlist, SWEEP, "r*=50%:uniform")
        rows = self.mc(netlist, f"{SWEEP} v(out) r1=5% r2=5% runs=4")
        self.assertEqual(len({row["out"] for row in rows}), 1)
        self.assertIn("r1 and 1 more: ac= replaces the resistance", self.text)

    def test_shunt_options(self):
        netlist = ".option rshunt=20k cshunt=1n\nv1 in 0 dc 1 ac 1\nr1 in out 10k\nc1 out far 1n\n"
        for analysis in ("op", SWEEP):
            self.assert_equals_plain(netlist, analysis, "r1=50%:uniform c1=50%:uniform")

    def test_inside_subcircuits(self):
        netlist = """
.subckt section a b size=1
r1 a b {1k * size}
c1 b 0 10n
.ends
.subckt pair a b
x1 a mid section size=2
x2 mid b section
.ends
v1 in 0 ac 1
X1 in out pair
"""
        rows = self.assert_equals_plain(netlist, SWEEP, "R.X1.*=90%:uniform c.*.x2.c1=20%", ("v(x1.mid)",))
        self.assertEqual(list(rows[0]), ["run", "c.x1.x2.c1", "r.x1.x1.r1", "r.x1.x2.r1", "x1.mid"])

    def test_a_pattern_can_stay_outside_subcircuits(self):
        netlist = DIVIDER + "rload out 0 1k\nx1 out load\n.subckt load a\nr1 a 0 1k\n.ends\n"
        self.assertEqual(list(self.mc(netlist, "op v(out) r[^.]*=1% runs=1")[0]), ["run", "r1", "r2", "rload", "out"])

    def test_devices_known_only_by_their_matrix(self):
        devices = {
            "lossless line": "t1 a 0 b 0 z0=75 td=7u",
            "lossy line": "o1 a 0 b 0 line\n.model line ltra r=5 l=2m c=100n len=0.5",
            "rc line": "u1 a b 0 line l=1 n=4\n.model line urc rperl=1k cperl=10n",
            "b source": "b1 b 0 v = 0.5 + 2 * (v(a) - v(out) / 4) - 30 * i(v1)",
            "b source with hertz": "b1 0 b i = -v(a) / (100 + hertz / 50)",
            "poly": "e1 b 0 poly(2) a 0 out 0 0.1 2 -0.5",
            "gain block": "a1 a b block\n.model block gain(gain=3 out_offset=0.2)",
        }
        ac_only = {"laplace": "a1 a b block\n.model block s_xfer(num_coeff=[1e9] den_coeff=[1 3e4 1e9] int_ic=[0 0])"}
        for name, device in {**devices, **ac_only}.items():
            netlist = f"v1 in 0 dc 1 ac 1\nr1 in a 50\nr4 a 0 1k\n{device}\nr2 b out 20\nr3 out 0 90\nc1 out 0 30n\n"
            for analysis in (SWEEP,) if name in ac_only else (SWEEP, "op"):
                with self.subTest(name, analysis=analysis):
                    self.assert_equals_plain(netlist, analysis, "r*=80%:uniform c1=80%:uniform", runs=3)

    def test_a_source_without_a_dc_value_varies_about_its_start(self):
        netlist = "v1 in 0 pulse(3 5 1u)\ni1 0 out sin(1m 1m 1k) m=2\nr1 in out 1k\nr2 out 0 1k\n"
        rows = self.assert_equals_plain(netlist, "op", "v1=10%:uniform i1=10%:uniform")
        self.assertTrue(all(2.7 < row["v1"] < 3.3 and 0.9e-3 < row["i1"] < 1.1e-3 for row in rows))

    def test_an_offset_about_zero(self):
        netlist = "vos in 0 0\ngm 0 out in 0 0\ne1 a 0 in 0 100\nr1 a out 1k\nr2 out 0 1k\n"
        rows = self.assert_equals_plain(netlist, "op", "vos=2m:abs:uniform gm=10m:abs", runs=20)
        self.assertTrue(-2e-3 < min(row["vos"] for row in rows) < 0 < max(row["vos"] for row in rows) < 2e-3)

    def test_a_tiny_inductor_beside_large_resistors(self):
        """As an admittance it is 1e14 times its neighbours, and would wipe them out."""
        netlist = "v1 in 0 ac 1\nr1 in a 1meg\nl1 a m 1n\nl2 m out 1n\nr2 out 0 1meg\nr3 a out 1meg\n"
        for rules in ("r1=50%:uniform r2=50%:uniform", "*=50%:uniform"):
            for method in METHODS:
                for row in self.mc(netlist, f"ac dec 2 1 1k v(out) {rules} runs=20 at=1 method={method}"):
                    self.assert_close(row["out"], row.get("v1", 1) * row["r2"] / (row["r1"] + row["r2"]), 1e-9)

    def test_a_balanced_bridge(self):
        netlist = "v1 in 0 1\nr1 in a 1k\nr2 a 0 1k\nr3 in b 1k\nr4 b 0 1k\n"
        self.assert_equals_plain(netlist, "op", "r*=1%", ("v(a,b)",), runs=20)

    def test_a_fixed_part_that_is_singular_by_itself(self):
        """The tank resonates at exactly 1 rad/s once the kept nodes around it are grounded."""
        netlist = "v1 in 0 ac 1\nr1 in a 1\nl1 a m 1\nc1 m out 1\nr2 out 0 2\n"
        hertz = 1 / (2 * math.pi)
        for method in METHODS:
            for row in self.mc(netlist, f"ac lin 1 {hertz!r} {hertz!r} v(out) r*=50%:uniform runs=5 method={method}"):
                self.assert_close(row["out"], row["r2"] / (row["r1"] + row["r2"]), 1e-12)

    def test_deep_in_the_stop_band(self):
        netlist = "v1 n0 0 ac 1\n" + "".join(f"r{k} n{k} n{k + 1} 1k\nc{k} n{k + 1} 0 1u\n" for k in range(45))
        for method in METHODS:
            row = self.mc(netlist, f"ac lin 1 1meg 1meg v(n45) r1=50%:uniform runs=1 method={method}")[0]
            expected = self.plain(netlist, "ac lin 1 1meg 1meg", ["mag(v(n45) * 1e170)"], [{"r1": row["r1"]}])
            self.assert_close(row["n45"] * 1e170, expected[0][0])

    def test_readings_at_any_frequency(self):
        rows = self.mc(DIVIDER, "ac dec 2 100 1meg v(out) vdb(out) vp(out) vr(out) vi(out) c1=5% runs=5 "
                                "at=1234.56789")
        for row in rows:
            h = 1 / (1 + 1e3 * (1 / 3e3 + 2j * math.pi * 1234.56789 * row["c1"]))
            for column, value in dict(out=abs(h), out_db=20 * math.log10(abs(h)), out_ph=cmath.phase(h),
                                      out_re=h.real, out_im=h.imag).items():
                self.assert_close(row[column], value, 1e-13)

    def test_phases_do_not_jump_at_pi(self):
        netlist = "v1 in 0 ac 1 180\nr1 in a 1\nl1 a b 1\nc1 b out 1\nr2 out 0 1\n"
        phases = [row["out_ph"] for row in self.mc(netlist, "ac lin 1 0.159155 0.159155 vp(out) l1=5% runs=50")]
        self.assertLess(max(phases) - min(phases), 0.1)
        self.assertTrue(min(map(abs, phases)) < math.pi < max(map(abs, phases)))

    def test_the_sweep_is_ngspices_own(self):
        for sweep in ("dec 7 3 1234.56789", "dec 10 1k 1g", "oct 3 10 999", "lin 1 5.0000001 5.0000001",
                      "lin 2 1 2", "lin 7 0 1kHz", "dec 3000 1 2"):
            with self.subTest(sweep):
                self.ngspice(DIVIDER, f"ac {sweep}\nwrdata theirs mag(out)\n"
                                      f"topo mc ac {sweep} v(out) r1=1% runs=1\nwrdata ours mag(out_nom)")
                ours, theirs = ((self.folder / name).read_text().split() for name in ("ours", "theirs"))
                self.assertEqual(len(ours), len(theirs))
                for our_number, their_number in zip(ours, theirs):
                    self.assert_close(float(our_number), float(their_number), 1e-12)


class Order(DeckTest):
    """The examples of Bandler and Zhang, on a ring of ten nodes."""

    RING = "v1 s 0 dc 1 ac 1\nrs s 1 100\n" + "".join(
        f"rf{k} {k} {k % 10 + 1} {300 + 70 * k}\nrg{k} {k} 0 {2000 + 130 * k}\n" for k in range(1, 11))

    def assert_order(self, parts, order, analysis=SWEEP):
        rules = " ".join(f"{line.split()[0]}=90%:uniform" for line in parts.splitlines())
        self.assert_equals_plain(f"{self.RING}{parts}\n", analysis, rules, ("v(7)",))
        self.assertEqual(echoed(self.text, "order"), [str(order)])

    def test_example_1(self):
        self.assert_order("r1 3 9 1k\nr2 3 8 2k\nr3 8 9 1k\nr4 3 4 3k\nr5 4 8 1k\nr6 4 9 2k\nr7 4 5 1k", 4, "op")

    def test_example_1_with_capacitors_and_inductors(self):
        self.assert_order("l1 3 9 10m\nc2 3 8 20n\nr3 8 9 1k\nc4 3 4 3n\nl5 4 8 0.1\nr6 4 9 2k\nl7 4 5 1m", 4)

    def test_example_2_across_the_input(self):
        self.assert_order("r1 5 10 1k\ngm 6 0 5 10 1m", 1)

    def test_example_2_across_the_output(self):
        self.assert_order("r2 6 0 1k\ngm 6 0 5 10 1m", 1)

    def test_example_3(self):
        self.assert_order("r1 1 0 1k\nr2 1 2 1k\nr3 2 0 1k", 2)

    def test_both_rectangular_forms_at_once(self):
        """Three sources share an output and three share an input: each graph alone has rank 4."""
        self.assert_order("g1 1 0 2 0 1m\ng2 1 0 3 0 1m\ng3 1 0 4 0 1m\n"
                          "g4 5 0 8 9 1m\ng5 6 0 8 9 1m\ng6 7 0 8 9 1m", 2)
