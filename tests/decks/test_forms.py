"""topo basis, topo op and topo ac, against ngspice's own analyses."""
import itertools
import xml.etree.ElementTree as xml

from harness import AMPLIFIER, DIVIDER, DeckTest, echoed, printed, read_raw, workloads

FORMS = ("mna", "loop", "cutset", "auto")
FIGURE_1 = "".join(f"r{k} {pair[0]} {pair[1]} {k}\n" for k, pair in enumerate("a0 b0 b0 c0 d0 cd bc ae e0 ab".split(), 1))


class Solving(DeckTest):
    def assert_forms_agree(self, netlist, analysis, within=1e-8, forms=FORMS):
        """Every vector at every point. Gives each form's name, unknowns and non-zeros."""
        control = f"{analysis}\nwrite plain.raw\n" + "".join(
            f"topo {analysis} form={form}\nwrite {form}.raw\necho used $topo_form $topo_unknowns $topo_nnz\n"
            for form in forms)
        self.text = self.ngspice(netlist, control)
        self.assertNotIn("Error: topo ", self.text)
        expected = read_raw(self.folder / "plain.raw")
        for form in forms:
            actual = read_raw(self.folder / f"{form}.raw")
            self.assertEqual(list(actual), list(expected))
            for name in set(expected) - {"frequency"}:
                for ours, theirs in zip(actual[name], expected[name], strict=True):
                    noise = 1e-17 if name.startswith("i(") else 1e-14
                    self.assertLessEqual(abs(ours - theirs), within * abs(theirs) + noise, f"{name} in {form}")
        return [line.split() for line in echoed(self.text, "used")]

    def test_random_circuits(self):
        own = []
        for seed, analysis in itertools.product(range(60), ("op", "ac dec 2 10 100k")):
            with self.subTest(seed=seed, analysis=analysis):
                used = self.assert_forms_agree(workloads.netlist(workloads.random_circuit(seed)), analysis)
                own += [used[1][0] == "loop", used[2][0] == "cutset"]
        self.assertGreater(sum(own), 0.95 * len(own))

    def test_every_kind_of_thing(self):
        for name, netlist in {
            "chained sources": "v1 a 0 dc 1 ac 1\nv2 b a dc 2 ac 2 90\nv3 c d dc 3 ac 1\nr1 b c 1k\nr2 d 0 2k\nc1 c 0 1u",
            "separate halves": f"{DIVIDER}i2 0 x dc 1m ac 1m\nr8 x y 1k\nl8 y 0 1m\nl9 p 0 4m\nk1 l8 l9 1\nr9 p 0 50",
            "line and formula": f"{DIVIDER}t1 out 0 far 0 z0=50 td=1u\nr3 far 0 75\nb1 b 0 v=3*v(far)\nr4 b out 9k",
            "multipliers": f"{DIVIDER}r3 out a 1k m=3 ac=7k\nc3 a 0 1u m=2\nl3 a b 1m m=4\nr4 b 0 5 tc1=0.01\n.temp 70",
            "shunts": f"{DIVIDER}c3 out a 1u\n.option rshunt=1e6",
            "probes": f"{DIVIDER}.probe i(r1)",
        }.items():
            for analysis in ("op", "ac lin 5 0 4k", "ac oct 1 100 10k"):
                with self.subTest(name, analysis=analysis):
                    self.assert_forms_agree(netlist, analysis)

    def test_each_form_is_as_small_as_promised_and_auto_takes_the_cheapest(self):
        used = self.assert_forms_agree(workloads.netlist(workloads.coils(6)), "ac dec 20 1meg 1g")
        self.assertEqual([row[:2] for row in used], [["mna", "697"], ["loop", "26"], ["cutset", "455"], ["loop", "26"]])

    def test_a_transistor_circuit_is_linearised_by_ngspice(self):
        self.assert_forms_agree(AMPLIFIER, "ac dec 3 10 10meg")
        self.assertEqual(self.assert_forms_agree(AMPLIFIER, "op", 0, ["auto"])[0][0], "ngspice")
        self.assertIn("handed over to ngspice", self.text)
        self.assertRegex(self.refusal(AMPLIFIER, "op form=loop"), r"cannot apply: q\d")

    def test_a_form_that_loses_digits_falls_back(self):
        netlist = "i1 0 a dc 0 ac 1\nr1 a 0 1meg\nl1 a b 1e-15\nr2 b 0 2meg\nc1 a 0 1n\nc2 b 0 1n\n"
        self.assertEqual(self.assert_forms_agree(netlist, "ac lin 1 1 1", forms=["cutset"])[0][0], "mna")
        self.assertIn("lost accuracy", self.text)

    def test_a_deep_stop_band_keeps_its_digits(self):
        netlist = workloads.netlist(workloads.ladder(30))
        for form in FORMS:
            text = self.ngspice(netlist, f"ac lin 1 1g 1g\nprint out\ntopo ac lin 1 1g 1g form={form}\nprint out")
            self.assert_close(*printed(text, "out"))

    def test_saves_measurements_and_device_currents_work(self):
        text = self.ngspice(DIVIDER + ".meas ac level find vm(out) at=1k\n",
                            "topo op\nprint @r1[i]\nsave v(out)\ntopo ac dec 100 10 1meg\ndisplay\n"
                            "meas ac corner when vp(out)=-0.7853981634")
        self.assert_close(printed(text, "@r1[i]")[0], 2.5e-3)
        self.assertNotIn("v1#branch", text)
        self.assertRegex(text, r"corner += +2\.12")

    def test_the_job_count_changes_no_bit_and_the_report_fits_the_schema(self):
        netlist = workloads.netlist(workloads.plane(5))
        for jobs in (1, 3):
            self.topo(netlist, f"ac dec 30 1k 1g jobs={jobs}", f"write {jobs}.raw")
        self.assertEqual(read_raw(self.folder / "1.raw"), read_raw(self.folder / "3.raw"))

    def test_refusals(self):
        self.assertIn("loose", self.refusal(f"{DIVIDER}c2 out loose 1n", "op", 1))
        self.assertIn("singular", self.refusal("v1 a 0 1\nr1 a b 1\nr2 b 0 -1", "op form=loop", 1))
        self.assertIn("mna, loop, cutset or auto", self.refusal(DIVIDER, "op form=mesh"))
        self.assertIn("'extra'", self.refusal(DIVIDER, "ac dec 1 1 10 extra"))

    def test_monte_carlo_in_every_form(self):
        for name, parts, arguments in (
                ("coils", workloads.coils(4), "ac dec 3 1meg 1g v(out) i(vin) r1_*=5% l2_1=5% vin=1%"),
                ("plane", workloads.plane(5), "ac dec 3 1meg 100meg v(out) rd*=5% cd*=5% iload=2%"),
                ("plane at DC", workloads.plane(5), "op v(out) rp*=5% iload=2%"),
                *((seed, workloads.random_circuit(seed), "ac dec 1 10 10k v(out) rt1=9% rin=5%") for seed in range(12))):
            for form in ("loop", "cutset"):
                with self.subTest(name, form=form):
                    self.mc(workloads.netlist(parts), f"{arguments} form={form} runs=4 verify=4", after="echo is $topo_form $topo_verify")
                    used, difference = echoed(self.text, "is")[0].split()
                    # Loop currents give the plane's milliohms too few digits, and mc must notice.
                    self.assertEqual(used, "mna" if (name, form) == ("plane", "loop") else form)
                    self.assertLess(float(difference), 1e-8)


class Basis(DeckTest):
    def test_the_papers_first_figure(self):
        for algorithm in ("nearest", "rowlength", "hybrid", "exhaustive", "best"):
            report = self.topo(FIGURE_1, f"basis kind=loop algo={algorithm} tree=r[6-9],r10", "echo sigma $topo_sigma")
            self.assertEqual([report[1].get(key) for key in ("start", "sigma", "nonzeros")], ["25", "13", "13"])
            self.assertEqual(echoed(self.text, "sigma"), ["13"])

    def test_couplings_count(self):
        netlist = "l1 a 0 1m\nr1 a 0 1\nl2 b 0 1m\nr2 b 0 1\n"
        self.assertEqual([self.topo(netlist + coupling, "basis kind=loop")[1].get("sigma")
                          for coupling in ("", "k1 l1 l2 0.5")], ["2", "4"])

    def test_the_picture_has_a_cell_for_each_non_zero(self):
        report = self.topo(AMPLIFIER, "basis svg=forms.svg")
        paths = xml.parse(self.folder / "forms.svg").getroot().findall("{*}path")
        self.assertEqual([path.get("d").count("M") for path in paths], [int(form.get("nonzeros")) for form in report])

    def test_refusals(self):
        self.assertIn("up to 6", self.refusal(workloads.netlist(workloads.plane(5)), "basis algo=exhaustive"))
        self.assertIn("loop or cutset", self.refusal(DIVIDER, "basis kind=tree"))
