"""What was done before a command, and after it, in the same ngspice."""
from harness import DeckTest, echoed, printed

TRANSFORMER = "v1 in 0 dc 1\nr1 in out 1k\nl1 out s 1\nrs s 0 1k\nl2 t 0 1\nrt t 0 1k\nk1 l1 l2 0.5\n"
PARAMETERS = ".param top=1k low=1k\nv1 in 0 10\nr1 in a {top}\nr2 a out 1k\nr3 out 0 {low}\n"
RANDOM = "v1 in 0 10\nr1 in out {agauss(1k, 100, 3)}\nr2 out 0 1k\n"
LOOK = "op\nprint out\n"


class AfterATransient(DeckTest):
    def test_a_coupling_has_no_effect_at_dc(self):
        for analysis in ("op", "op method=resim", "dc v1 0 1 1", "tran 10u 100u"):
            for before in ("", "tran 10u 300u"):
                with self.subTest(analysis, before=before):
                    for row in self.mc(TRANSFORMER, f"{analysis} v(out) r1=5% runs=200 jobs=1", before):
                        self.assert_close(row["out"], 1e3 / (1e3 + row["r1"]))
        self.assert_close(printed(self.ngspice(TRANSFORMER, "tran 10u 300u\ntopo op\nprint out"), "out")[0], 0.5)

    def test_ddt_starts_afresh(self):
        netlist = "v1 in 0 pwl(0 0 20u 20)\nr1 in a 1k\nr2 a 0 1k\nb1 out 0 v=1u*ddt(v(a))\n"
        look = "tran 1u 10u\nprint out[length(out)-1]\n"
        rows = self.mc(netlist, "tran 1u 10u v(out) r1=10% runs=200", look, f"topo sample 2\n{look}topo sample restore\n{look}")
        nominal, second, restored = printed(self.text, "out[length(out)-1]")
        self.assertGreater(nominal, 0.1)
        for row in rows:
            self.assert_close(row["out"], nominal * 2e3 / (1e3 + row["r1"]))
        self.assert_close(second, rows[1]["out"])
        self.assert_close(restored, nominal)


class AfterASample(DeckTest):
    def test_random_numbers_go_on_from_the_users_seed(self):
        again = f"topo sample 2\ntopo sample restore\nreset\n{LOOK}"
        draws = [printed(self.ngspice(RANDOM, f"topo mc op v(out) runs=2\nsetseed {seed}\n{again * 4}"), "out") for seed in (11, 22)]
        self.assertEqual(len(set(draws[0] + draws[1])), 8, draws)

    def test_the_noise_is_that_of_the_run(self):
        for source in ("trnoise(1 1u 0 0)", "trrandom(2 1u 0 1)"):
            rows = self.mc(f"v1 out 0 dc 0 {source}\nr1 out 0 1\n", "tran 1u 10u v(out) runs=3",
                           after="topo sample 2\ntran 1u 10u\nprint out[length(out)-1]")
            self.assert_close(printed(self.text, "out[length(out)-1]")[0], rows[1]["out"])

    def test_restoring_without_the_original_is_refused(self):
        self.mc(PARAMETERS, "op v(out) param:low=5% runs=2", after="topo sample 2\nsetcirc 2\nremcirc\ntopo sample restore")
        self.assertIn("copied from is gone", self.text)

    def test_a_new_circuit_says_that_it_keeps_it(self):
        for verb in ("reduce out", "regularize"):
            self.mc(PARAMETERS, "op v(out) r1=5% runs=2", after=f"topo sample 2\ntopo {verb}")
            self.assertIn("keeps those values", self.text)


class AfterAlter(DeckTest):
    def test_reduce_keeps_a_resistor_that_is_no_longer_plain(self):
        for change, gone in (("r2 = 2k", "1"), ("r2 noisy=0", "0"), ("r2 tc=0.01", "0")):
            text = self.ngspice(PARAMETERS, f"alter {change}\ntopo reduce out\necho gone $topo_removed")
            self.assertEqual(echoed(text, "gone"), [gone], change)

    def test_waveforms_are_carried_into_a_new_deck(self):
        for source in ("v1 in 0", "i1 0 in"):
            for old, name, new in (("sin(0 1 1k)", "sin", "0 3 2k"), ("dc 0", "pulse", "0 2 10u 20u 20u 1m 2m"),
                                   ("pulse(0 1 0 1u 1u 1m 2m)", "pwl", "0 0 50u 4 1m 1")):
                netlist = PARAMETERS.replace("v1 in 0 10", f"{source} {old}")
                alter = f"alter @{source[:2]}[{name}] = [ {new} ]\n"
                look = "tran 1u 100u\nprint out[length(out)-1]\n"
                with self.subTest(netlist):
                    expected, = printed(self.ngspice(netlist, alter + look, include=False), "out[length(out)-1]")
                    self.topo(netlist, "reduce out", look + "echo gone $topo_removed", alter)
                    self.assertEqual(echoed(self.text, "gone"), ["1"])
                    self.assert_close(printed(self.text, "out[length(out)-1]")[0], expected)
                    self.assert_close(self.mc(netlist, "tran 1u 100u v(out) param:top=0% runs=1", alter)[0]["out"], expected)


class AroundReset(DeckTest):
    def test_the_deck_is_read_anew_after_it(self):
        for before, middle in (("", 1e3), ("alter r2 = 3k", 3e3)):
            rows = self.mc(PARAMETERS, "op v(out) param:low=5% runs=4", f"alterparam top=5k\nreset\n{before}",
                           f"topo sample 3\n{LOOK}topo sample restore\nreset\n{LOOK}")
            for row in rows:
                self.assert_close(row["out"], 10 * row["param:low"] / (5e3 + middle + row["param:low"]))
            sample, after = printed(self.text, "out")
            self.assert_close(sample, rows[2]["out"])
            self.assert_close(after, 10 / 7)
        self.assertEqual(self.mc(RANDOM, "op v(out) runs=4", "reset"), self.mc(RANDOM, "op v(out) runs=4"))

    def test_the_deck_outlives_a_copy(self):
        for copying in ("topo reduce out out=flat.cir", "topo mc op v(out) runs=2\ntopo sample 1\ntopo sample restore"):
            for again in ("reset", "mc_source"):
                with self.subTest(copying, again=again):
                    values = printed(self.ngspice(RANDOM, f"reset\n{copying}\n" + f"{again}\n{LOOK}" * 3), "out")
                    self.assertEqual(len(set(values)), 3, values)

    def test_alterparam_without_it_is_refused_where_the_deck_is_read(self):
        inner = ".subckt load a r=1k\nr1 a 0 {r}\n.ends\nx1 out load\n"
        for change in ("alterparam top=9k", "alterparam load r=9k"):
            self.assertIn("run 'reset'", self.ngspice(PARAMETERS + inner, f"{change}\ntopo mc op v(out) param:low=1% runs=2"))
            self.mc(PARAMETERS + inner, "op v(out) r3=1% runs=2", change, "print out_nom")
            self.assert_close(printed(self.text, "out_nom")[0], 2)

    def test_reduce_says_that_it_knows_no_commands(self):
        self.assertIn("no later command is known", self.ngspice(PARAMETERS, "reset\ntopo reduce"))
        self.assertNotIn("no later command is known", self.ngspice(PARAMETERS, "topo reduce\n" + LOOK))


class AnotherCircuit(DeckTest):
    def test_a_repaired_circuit_knows_the_commands(self):
        text = self.ngspice(PARAMETERS + "c1 in x 1n\n", f"topo regularize\ntopo reduce\necho gone $topo_removed\n{LOOK}")
        self.assertEqual(echoed(text, "gone"), ["1"])
        self.assert_close(printed(text, "out")[0], 10 / 3)

    def test_a_sample_says_that_it_is_from_one(self):
        netlist = PARAMETERS.replace("0 10", "0 sin(10 1 1k)")
        (self.folder / "other.cir").write_text("other\n" + netlist.replace("top=1k", "top=9k") + ".end\n")
        for between, differs in (("", False), ("topo sample 1", False), ("source other.cir", True), ("alter r2 = 2k", True)):
            self.mc(netlist, "op v(out) r1=5% runs=2", after=f"{between}\ntopo sample 2")
            self.assertEqual("another circuit" in self.text, differs, self.text)
