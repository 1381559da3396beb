"""topo tf: formulas against the paper, and against ngspice at other values."""
import math
import random
import re
import runpy
import xml.etree.ElementTree as xml

from harness import AMPLIFIER, DIVIDER, ROOT, DeckTest, echoed, workloads

# Yu and Lu's example, with a capacitor for each admittance so that its products show as they are.
COATES = """is 0 1 ac 1
c4 1 0 4n
c3 2 0 3n
c6 3 0 6n
c5 1 2 5n
c2 2 3 2n
c1 1 3 1n
gm 3 2 1 2 1m
"""
MODELS = """.model dd d rs=5 cjo=2p tt=1n
.model jj njf vto=-2 beta=1m lambda=0.02 cgs=2p cgd=1p rd=10
.model m1 nmos level=1 vto=0.7 kp=100u lambda=0.04 gamma=0.4 tox=20n cgso=1n cgdo=1n cbd=20f cbs=20f rs=20
.model m4 nmos level=54 version=4.8
.model vd vdmos vto=1 kp=2m rg=5 rd=1 rs=1 cgs=10p cgdmax=5p cgdmin=1p cjo=3p
.model qp pnp bf=50 vaf=40 rb=50 rc=10 re=2 cje=2p cjc=1p xcjc=0.5 cjs=1p tf=1n
"""
STAGE = "vdd vdd 0 3\nvin in 0 dc 1.5 ac 1\nrg in g 1k\nrd vdd out 5k\nrs s 0 200\n"


def products(text):
    """The signed products of an expanded sum, without their powers of s."""
    text = re.sub(r"s(\^\d+)?\*|[()\s]", "", text)
    return {frozenset(term.lstrip("+-").split("*")): -1 if term[0] == "-" else 1 for term in re.findall(r"[+-]?[^+-]+", text)}


class FormulaTest(DeckTest):
    def formula(self, netlist, arguments, **options):
        """The text of N and of D."""
        text = self.topo(netlist, f"tf {arguments}", **options).findtext("formula")
        return [re.search(rf"^{name} = (.*?)\n\S", text, re.M | re.S)[1] for name in "ND"]

    def function(self, netlist, arguments, **options):
        self.last = self.topo(netlist, f"tf {arguments} format=python out=h.py", **options)
        return runpy.run_path(str(self.folder / "h.py"))["h"]

    def response(self, netlist, output, hertz, values):
        real, imaginary = self.plain(netlist, f"ac lin 1 {hertz} {hertz}", [f"real({output})", f"imag({output})"], [values])[0]
        return complex(real, imaginary)


class KnownAnswers(FormulaTest):
    def test_the_example_of_yu_and_lu(self):
        for method in ("diagram", "coates"):
            above, below = map(products, self.formula(COATES, f"v(3) is method={method}", after="echo terms $topo_terms"))
            self.assertEqual(echoed(self.text, "terms"), ["20"])
            self.assertEqual((len(below), set(below.values())), (20, {1}))
            self.assertEqual(above, products("C1*C2 + C1*C3 + C1*C5 + C2*C5 + Gm*C1 - Gm*C3"))

    def test_a_ladder_has_a_fibonacci_number_of_terms(self):
        for sections, options, terms in ((8, "method=coates", 1597), (10, "", 10946), (12, "", 75025), (12, "terms=0", 75025)):
            report = self.topo(workloads.netlist(workloads.ladder(sections)), f"tf v(out) vin {options} out=h.txt")
            self.assertEqual(float(report.get("denominator-terms")), terms)
            if options != "terms=0":
                self.assertEqual((self.folder / "h.txt").read_text().count("+"), terms - 1)

    def test_a_function_too_large_to_expand_is_counted_and_evaluated(self):
        ladder = workloads.netlist(workloads.ladder(100))
        h = self.function(ladder, "v(out) vin")
        self.assert_close(float(self.last.get("denominator-terms")), ((1 + 5 ** 0.5) / 2) ** 201 / 5 ** 0.5, 1e-12)
        self.assert_close(h(2e3j * math.pi, r50=5e3), self.response(ladder, "v(out)", 1e3, {"r50": 5e3}))
        # The spanning trees of the 6 by 6 grid: A007341 in the OEIS.
        self.assertEqual(float(self.topo(workloads.netlist(workloads.square(6)), "tf zin iin").get("denominator-terms")), 32565539635200)

    def test_codes_wider_than_a_word(self):
        chain = workloads.netlist([("iin", ("0", "1"), 1.0), ("rend", ("70", "0"), 1.0)] + workloads.resistors([(k, k + 1) for k in range(1, 70)]))
        above, below = self.formula(chain, "zin iin")
        self.assertEqual((len(products(above)), below), (70, "1"))

    def test_textbook_circuits(self):
        amplifier = f'.include "{ROOT}/plugin/host/nullor.lib"\nv1 in 0 ac 1\nr1 in m 1k\nr2 m out 5k\nx1 out 0 0 m nullor\nrl out 0 1k\n'
        self.assertEqual(self.formula(amplifier, "v(out) v1"), ["-R2", "R1"])
        self.assertEqual(self.formula(DIVIDER, "v(out) v1"), ["R2", "R1 + R2 + s*R1*R2*C1"])
        self.assertEqual(self.formula(DIVIDER, "v(out) v1 dc"), ["R2", "R1 + R2"])
        self.assertEqual(self.formula(DIVIDER, "zin v1"), ["R1 + R2 + s*R1*R2*C1", "1 + s*R2*C1"])
        self.assertEqual(self.formula(DIVIDER, "z(out)"), ["R1*R2", "R1 + R2 + s*R1*R2*C1"])
        self.assertEqual(self.formula(DIVIDER, "v(out) v1 keep=c1"), ["0.75", "1 + 750*s*C1"])

    def test_what_does_not_matter_is_not_in_the_formula(self):
        extras = "r3 in a 1k\nc3 a 0 1n\ne1 b 0 out 0 2\nr4 b c 1k\nl4 c 0 1m\n"
        self.assertEqual(self.formula(DIVIDER + extras, "v(out) v1"), self.formula(DIVIDER, "v(out) v1"))


class AgainstNgspice(FormulaTest):
    def test_random_circuits_at_other_values(self):
        for seed in range(40):
            with self.subTest(seed):
                draw = random.Random(seed)
                parts = [(name, nodes, value if name[0] not in "vi" or name == "vin" else 0.0) for name, nodes, value in workloads.random_circuit(seed)]
                symbols = [(name, value) for name, _, value in parts if name[0] not in "vi"]
                kept = symbols if seed % 2 else draw.sample(symbols, 2)
                netlist = workloads.netlist(parts)
                output = "i(vin)" if seed % 5 == 0 else "v(out)"
                h = self.function(netlist, f"{output} vin keep={','.join(name for name, _ in kept)}" + " terms=0" * (seed % 3 == 0))
                values = {name: value * draw.uniform(0.7, 1.3) for name, value in kept}
                self.assert_close(h(2e3j * math.pi, **values), self.response(netlist, output, 1e3, values))

    def test_the_error_holds_inside_a_sharp_resonance(self):
        crystal = "v1 in 0 ac 1\nr1 in a 30k\nl1 a b 7863\nc1 b out 3f\nc0 in out 1.3p\nrl out 0 100k\ncl out 0 12p\n"
        for window in ("", "from=32k to=33k"):
            h = self.function(crystal, f"v(out) v1 error=5% {window}")
            for hertz in (32768, 32769.2, 32772, 32807):
                self.assert_close(h(2j * math.pi * hertz), self.response(crystal, "v(out)", hertz, {}), 0.05)

    def test_a_formula_of_hertz_is_named_as_the_cause(self):
        netlist = "v1 in 0 ac 1\nr1 in out r={1k*sqrt(1+hertz/1k)}\nc1 out 0 10n\n"
        self.assertIn("formula of hertz", self.refusal(netlist, "tf v(out) v1"))

    def test_multipliers_subcircuits_and_alterations(self):
        netlist = ("i1 0 in ac 1 m=2\n.subckt cell a b\nr1 a b 1k m=3\nc1 b 0 1u m=2\n.ends\nx1 in out cell\nl1 out 0 0.1 m=2\n"
                   "l2 p 0 0.2\nk1 l1 l2 0.5\nr2 p 0 50 ac=70\nr3 in 0 2k tc1=0.01 dtemp=10\n.option rshunt=1meg\n")
        h = self.function(netlist, "v(out) i1", before="alter l2 0.3")
        values = {"r.x1.r1": 700.0, "k1": 0.8, "l1": 0.15, "r3": 3e3}
        self.assert_close(h(600j * math.pi, **values), self.response(netlist, "v(out)", 300, {"l2": 0.3, **values}))
        self.assertRaises(TypeError, h, 1, r2=1)

    def test_any_device_enters_as_numbers(self):
        netlist = (AMPLIFIER + "cl x 0 1n\nb1 y 0 v=tanh(v(out))\na1 y z gain\n.model gain gain gain=2\n"
                   "u1 z x 0 line l=1 n=3\n.model line urc rperl=1k cperl=1n\n")
        h = self.function(netlist, "v(x) vin keep=cl,ce,cc")
        values = {"cl": 2e-9, "ce": 1e-7, "cc": 1e-8}
        self.assert_close(h(2e4j * math.pi, **values), self.response(netlist, "v(x)", 1e4, values))

    def test_small_signal_symbols_are_those_of_ngspice(self):
        for line, names in (("d1 g s dd\nd2 out s dd", "gd_d1"), ("j1 out g s jj", "gm_j1 gds_j1"), ("m1 out g s 0 m1 w=10u l=1u", "gm_m1 gmb_m1 gds_m1"),
                            ("m1 s g out 0 m1 w=10u l=1u", "gm_m1 gds_m1"), ("m1 out out s 0 m1 w=10u l=1u\nc1 g out 1n", "gm_m1 gds_m1"),
                            ("m1 out g s 0 m4 w=10u l=1u", "gm_m1 gds_m1"), ("m1 out g s vd", "gm_m1"), ("q1 s g out qp", "gm_q1 gpi_q1 go_q1 gx_q1")):
            with self.subTest(line):
                netlist = STAGE + line + "\n" + MODELS + ".option reltol=1e-9\n"
                h = self.function(netlist, "v(out) vin")
                self.assert_close(h(2e7j * math.pi), self.response(netlist, "v(out)", 1e7, {}), 1e-7)
                symbols = {symbol.get("key"): float(symbol.get("value")) for symbol in self.last.iter("symbol")}
                asked = ["@{1}[{0}]".format(*name.replace("gmb", "gmbs").split("_")) for name in names.split()]
                for name, value in zip(names.split(), self.plain(netlist, "op", asked, [{}])[0]):
                    self.assert_close(symbols[name], value, 1e-4)

    def test_dominant_terms_keep_their_error(self):
        h = self.function(AMPLIFIER, "v(out) vin error=5% from=1k to=100k")
        self.assertLess(float(self.last.get("denominator-terms")), 60)
        errors = [abs(h(2j * math.pi * hertz) / self.response(AMPLIFIER, "v(out)", hertz, {}) - 1) for hertz in (1e3, 7.7e3, 1e5)]
        self.assertLessEqual(max(errors), float(self.last.get("difference")) + 1e-6)
        self.assertTrue(0.005 < float(self.last.get("difference")) <= 0.05)

    def test_a_sharp_resonance_keeps_its_damping(self):
        above, below = self.formula("v1 in 0 ac 1\nr1 in a 1\nl1 a out 1m\nc1 out 0 100n\nr2 out 0 1g\n", "v(out) v1 error=2%")
        self.assertEqual((above, below), ("1", "1 + s*R1*C1 + s^2*L1*C1"))

    def test_a_delay_is_refused_or_measured(self):
        line = "v1 in 0 ac 1\nr1 in a 50\nt1 a 0 out 0 z0=50 td=1n\nr2 out 0 50\n"
        self.assertIn("t1 is not of the form G + sC", self.refusal(line, "tf v(out) v1"))
        self.assertLess(float(self.topo(line, "tf v(out) v1 error=1% to=1meg").get("difference")), 0.01)
        self.assertGreater(float(self.topo(AMPLIFIER.replace("tf=0.3n", "tf=0.3n ptf=30"), "tf v(out) vin").get("difference")), 1e-6)
        self.assertIn("first order", self.text)


class Formats(FormulaTest):
    HOSTILE = "v1 in 0 ac 1\nr+1 in out 1k\nr-1 out a*/b 2k\nl1 a*/b 0 1m\nl2 p 0 1m\nk1 l1 l2 0.5\nc<&>\\ p 0 1u\nfalse p 0 v1 0.1\n"

    def test_the_c_compiles_and_agrees(self):
        expected = self.response(self.HOSTILE, "v(out)", 1e4, {"l1": 3e-3})
        (self.folder / "main.c").write_text('#include "h.c"\n#include <stdio.h>\nint main(void) { struct h_values v = h_nominal; v.L1 = 3e-3;\n'
                                            'double complex z = h(2e4 * I * acos(-1), &v); return printf("%.17g %.17g", creal(z), cimag(z)) < 0; }\n')
        for options in ("", "terms=0"):
            self.topo(self.HOSTILE, f"tf v(out) v1 out=h.c {options}")
            self.execute("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "main.c", "-lm")
            self.assert_close(complex(*map(float, self.execute("./a.out").split())), expected)
        self.assert_close(self.function(self.HOSTILE, "v(out) v1")(2e4j * math.pi, l1=3e-3), expected)

    def test_long_sums_run_in_python(self):
        ladder = workloads.netlist(workloads.ladder(10))
        self.assert_close(self.function(ladder, "v(out) vin terms=20k")(2e4j * math.pi), self.response(ladder, "v(out)", 1e4, {}))

    def test_latex_and_mathml(self):
        latex = self.topo(DIVIDER, "tf v(out) v1 format=latex").findtext("formula")
        self.assertIn(r"D &= R_\mathrm{1} + R_\mathrm{2} + s\,R_\mathrm{1}\,R_\mathrm{2}\,C_\mathrm{1}", latex)
        self.assertIn(r"H &= \frac{N}{D}", self.text)
        self.topo(DIVIDER, "tf v(out) v1 format=mathml out=h.mml")
        rows = xml.parse(self.folder / "h.mml").getroot().findall(".//{http://www.w3.org/1998/Math/MathML}mtr")
        self.assertEqual([re.sub(r"\s|\u2062", "", "".join(row.itertext())) for row in rows], ["N=R2", "D=R1+R2+sR1R2C1", "H=ND"])

    def test_mistakes_are_named(self):
        for command, words in (("tf", "name an output"), ("tf v(out)", "input source"), ("tf v(out) r1", "no voltage or current source 'r1'"),
                               ("tf v(x) v1", "no node 'x'"), ("tf vdb(out) v1", "no network function"), ("tf v(out) v1 keep=q*", "keep=q* matches no"),
                               ("tf v(out) v1 format=pdf", "text, latex"), ("tf v(out) v1 from=0", "write dc")):
            self.assertIn(words, self.refusal(DIVIDER, command))
        self.assertIn("singular", self.refusal(DIVIDER + "v2 in 0 1\n", "tf v(out) v1", 1))
        self.assertIn("too interwoven", self.refusal(workloads.netlist(workloads.square(40)), "tf zin iin"))
