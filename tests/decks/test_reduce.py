"""topo reduce: the paper's answers, and reduced circuits against whole ones in ngspice."""
import math
import re
import runpy

from harness import DeckTest, echoed, printed, workloads

BRIDGE = workloads.netlist(workloads.resistors([(1, 3), (1, 4), (3, 4), (3, 2), (4, 2)]))
SECTION_5 = workloads.netlist(workloads.resistors([(1, 2), (1, 4), (2, 4), (2, 5), (3, 4), (3, 5), (3, 6), (4, 6), (5, 6)]))
CHAIN = "v1 in 0 1\nr1 in a 1k\nr2 a b 1k\nr3 b c 1k\nr4 c d 1k\nr5 d out 1k\nd1 out 0 dd\n.model dd d\n"


def counts(report, side):
    return {key: int(value) for key, value in report.find(side).items()}


class Symbolic(DeckTest):
    def admittances(self, netlist, arguments):
        self.last = self.topo(netlist, f"reduce {arguments} symbolic formulas=y.py")
        return runpy.run_path(str(self.folder / "y.py"))["y"]

    def test_the_bridge_has_eight_trees_and_eight_forests(self):
        text = self.topo(BRIDGE, "reduce 1 2 symbolic expand").findtext("formula")
        sums = re.findall(r"^t\d = (.*?)\n(?=\S)", text, re.M | re.S)
        self.assertEqual([(len(text.split("+")), text.count("*")) for text in sums], [(8, 8), (8, 16)])

    def test_the_example_of_section_5(self):
        for option in ("expand", ""):
            y = self.admittances(SECTION_5, f"1 2 3 {option}")(0)
            for name, above in (("Y_1_2", 38), ("Y_1_3", 12), ("Y_2_3", 28)):
                self.assert_close(y[name], above / 29, 1e-14)
        self.assertLessEqual(int(self.last.get("operations")), 89)

    def test_repeated_networks_are_reused(self):
        for seed in range(4):
            self.assertLess(int(self.topo(workloads.netlist(workloads.web(seed)), "reduce 1 2 3 4 symbolic").get("terminal-networks")), 395 / 4)

    def test_rlc_admittances_equal_ngspice_at_other_values(self):
        scales = {"r": 100, "l": 0.02, "c": 1e-6}
        for seed in range(4):
            parts = [("rlc"[k % 3] + name[1:], ["0" if node == "4" else node for node in nodes], scales["rlc"[k % 3]] * (1 + k / 10))
                     for k, (name, nodes, _) in enumerate(workloads.web(seed))]
            netlist = workloads.netlist(parts) + "v1 1 0 ac 1\nv2 2 0 0\nv3 3 0 0\n.option noopac\n"
            values = {name: value * 1.3 for name, _, value in parts[::2]}
            y = self.admittances(netlist, "")(2e3j * math.pi, **values)
            real, imaginary = self.plain(netlist, "ac lin 1 1k 1k", ["real(i(v1))", "imag(i(v1))"], [values])[0]
            self.assert_close(sum(value for name, value in y.items() if "1" in name), -complex(real, imaginary))

    def test_the_c_compiles(self):
        self.topo(SECTION_5, "reduce 1 2 3 symbolic formulas=y.c")
        (self.folder / "main.c").write_text('#include "y.c"\nint main(void) { return (int)lround(29 * creal(y(0, 0).Y_1_2)); }\n')
        self.execute("cc", "-std=c11", "-Wall", "-Werror", "main.c", "-lm")
        self.execute("./a.out", status=38)


class Numeric(DeckTest):
    def test_a_mesh_becomes_a_few_resistors_in_ngspice_and_in_a_file(self):
        netlist = workloads.netlist(workloads.mesh(40))
        report = self.topo(netlist, "reduce n9_9 out=small.cir", before="alter rm7 50\nop\nprint v(out)", after="op\nprint v(out)\necho gone $topo_removed")
        self.assertEqual((counts(report, "after")["nodes"], echoed(self.text, "gone")), (3, ["1597"]))
        whole, reduced = printed(self.text, "v(out)")
        self.assert_close(reduced, whole, 1e-11)
        lines = (self.folder / "small.cir").read_text().splitlines()[1:-1]
        self.assert_close(self.plain("\n".join(lines), "op", ["v(out)"], [{}])[0][0], whole, 1e-11)

    def test_what_is_named_saved_or_special_stays(self):
        for extra, nodes, after, left in (("", "", "", 2), ("", "b", "", 3), (".save v(b) v(out)", "", "", 3), (".ic v(a)=1", "", "", 3), ("", "", "print v(c)", 3),
                                          ("", "", "alter r3 2k", 4), ("b1 x 0 v=v(b)", "", "", 4), ("r6 b 0 1k tc1=0.01", "", "", 3),
                                          ("c1 b 0 1n", "", "", 3), ("e1 x 0 c 0 1", "", "", 4), (".print dc v(d)", "", "", 3)):
            with self.subTest(extra + nodes + after):
                netlist = f"{CHAIN}{extra}\n.option reltol=1e-10\n"
                report = self.topo(netlist, f"reduce {nodes}", after=f"op\nprint v(out)\n{after}")
                self.assertEqual(counts(report, "after")["nodes"], left)
                self.assert_close(printed(self.text, "v(out)")[0], self.plain(netlist, "op", ["v(out)"], [{}])[0][0])

    def test_it_stops_where_fill_in_would_grow(self):
        star = "".join(f"v{k} n{k} 0 {k}\nr{k} n{k} hub 1k\n" for k in range(8))
        self.assertEqual(counts(self.topo(star, "reduce"), "after")["resistors"], 8)
        self.assertEqual(counts(self.topo(star, "reduce complete"), "after")["resistors"], 28)

    def test_quick_nodes_go_with_the_error_that_is_reported(self):
        ladder = workloads.netlist(workloads.ladder(200))
        run = "ac lin 1 10 10\nprint real(v(out)) imag(v(out))\nop\nprint v(out)"
        report = self.topo(ladder, "reduce fmax=10", before=run, after=run)
        self.assertLess(counts(report, "after")["nodes"], 30)
        whole, reduced = map(complex, printed(self.text, "real(v(out))"), printed(self.text, "imag(v(out))"))
        self.assert_close(float(report.get("voltage-error")), abs(whole - reduced), 1e-4)
        self.assertLess(abs(whole - reduced), 0.01)
        self.assert_close(*printed(self.text, "v(out)"), 1e-12)
        self.assertEqual(counts(self.topo(ladder, "reduce fmax=1meg"), "after")["nodes"], 201)

    def test_a_node_between_coupling_capacitors_stays(self):
        netlist = "v1 in 0 ac 1\nc1 in a 1n\nr1 a 0 1k\nc2 a out 1n\nr2 out 0 1meg\n"
        run = "ac lin 1 500 500\nprint mag(out)"
        self.topo(netlist, "reduce fmax=500", before=run, after=run)
        self.assert_close(*printed(self.text, "mag(out)"))

    def test_mistakes_are_named(self):
        for command, words in (("reduce x", "no node 'x'"), ("reduce fmax=0", "above 0"), ("reduce symbolic fmax=1", "'fmax=1' is not"),
                               ("reduce", "nothing would be left"), ("reduce 1 symbolic", "two terminals")):
            self.assertIn(words, self.refusal(BRIDGE, command))
