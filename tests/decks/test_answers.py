"""Specs, yield, sampling, corners, pictures and shards, against closed forms."""
import cmath
import math
import shutil
import statistics
import xml.etree.ElementTree as xml

from harness import AMPLIFIER, DIVIDER, PROGRAM, ROOT, DeckTest, echoed, printed

LOW_PASS = "v1 in 0 dc 0 ac 1 pulse(0 1 0 1n 1n 1 2)\nr1 in out 1k\nc1 out 0 1u\n"
BAND_PASS = "v1 in 0 ac 1\nl1 in a 10m\nc1 a out 1u\nr1 out 0 20\n"


class Measures(DeckTest):
    def assert_measures(self, netlist, analysis, measures, relative):
        before = "".join(f"topo spec m{k} {measure}\n" for k, measure in enumerate(measures))
        for row in self.mc(netlist, f"{analysis} r1=10% c1=10% runs=4", before):
            for k, (measure, formula) in enumerate(measures.items()):
                with self.subTest(measure):
                    self.assert_close(row[f"m{k}"], formula(row["r1"], row["c1"]), relative)

    def test_in_frequency(self):
        gain = lambda r, c, hertz: abs(1 / (1 + 2j * math.pi * hertz * r * c))
        measures = {"bandwidth v(out)": lambda r, c: 1 / (2 * math.pi * r * c),
                    "vdb(out) at=1k": lambda r, c: 20 * math.log10(gain(r, c, 1e3)),
                    "min v(out) to=2k": lambda r, c: gain(r, c, 2e3),
                    "max v(out) from=300": lambda r, c: gain(r, c, 300)}
        self.assert_measures(LOW_PASS, "ac dec 200 0.1 100k", measures, 1e-3)
        measures["meas when vdb(out)=-20"] = lambda r, c: math.sqrt(99) / (2 * math.pi * r * c)
        measures["vecmin(mag(out)) * 2"] = lambda r, c: 2 * gain(r, c, 1e5)
        self.assert_measures(LOW_PASS, "ac dec 200 0.1 100k", measures, 1e-3)
        self.assert_measures(BAND_PASS, "ac dec 200 10 100k", {
            "peak v(out)": lambda r, c: 1 / (2 * math.pi * math.sqrt(0.01 * c)),
            "bandwidth v(out)": lambda r, c: r / (2 * math.pi * 0.01)}, 5e-3)

    def test_phase_margin_of_either_sign(self):
        def margin(r, c):
            loop = lambda w: 1e4 / (1 + 1j * w) / (1 + 1j * w * r * c)
            low, high = 1, 1e6
            for _ in range(60):
                middle = math.sqrt(low * high)
                low, high = (middle, high) if abs(loop(middle)) > 1 else (low, middle)
            return 180 + math.degrees(cmath.phase(loop(low)))
        for gain in (1e4, -1e4):
            self.assert_measures(f"v1 in 0 ac 1\nr0 in a 1\nc0 a 0 1\ne1 b 0 a 0 {gain}\nr1 b out 1k\nc1 out 0 1u\n",
                                 "ac dec 50 1m 1meg", {"phasemargin v(out)": margin}, 1e-3)

    def test_the_least_phase_margin_counts_whatever_the_window(self):
        """An integrator and a resonance, which lifts the gain through 1 again."""
        netlist = "v1 in 0 ac 1\ng1 0 i in 0 628u\nci i 0 1u\ne1 sw 0 i 0 1\nl1 sw out 253u\nc1 out 0 100u\nr1 out 0 32\n"
        def margin(r, c):
            lag = lambda w: 1 - w * w * 253e-6 * c + 1j * w * 253e-6 / r
            low, high = 1 / math.sqrt(253e-6 * c), 1e5
            for _ in range(60):
                middle = (low + high) / 2
                low, high = (middle, high) if 628 / middle > abs(lag(middle)) else (low, middle)
            return 90 - math.degrees(cmath.phase(lag(low)))
        self.assert_measures(netlist, "ac dec 1000 1 10k", {f"phasemargin v(out) {window}": margin
                                                            for window in ("", "from=700", "from=900")}, 1e-2)

    def test_a_band_pass_needs_both_edges(self):
        self.assert_measures(BAND_PASS, "ac lin 2001 0 4k", {"bandwidth v(out)": lambda r, c: r / (2 * math.pi * 0.01)}, 5e-3)
        row, = self.mc(BAND_PASS, "ac lin 200 1520 4k r1=1% runs=1", "topo spec band bandwidth v(out)")
        self.assertTrue(math.isnan(row["band"]))

    def test_rise_time_does_not_depend_on_where_a_clock_is_stopped(self):
        clock = LOW_PASS.replace("0 1n 1n 1 2", "1m 1u 1u 10m 20m")
        ringing = clock.replace("r1 in out 1k", "r1 in a 200\nl1 a out 100m")
        for stop in ("11.5m", "20m", "22m"):
            self.assert_measures(clock, f"tran 10u {stop}", {"risetime v(out)": lambda r, c: math.log(9) * r * c}, 2e-3)
            row, = self.mc(ringing, f"tran 5u {stop} r1=5% runs=1", "topo spec ours risetime v(out)\n"
                           "topo spec theirs meas trig v(out) val=0.1 rise=1 targ v(out) val=0.9 rise=1")
            self.assert_close(row["ours"], row["theirs"], 5e-3)

    def test_a_missing_measure_spoils_no_ranking(self):
        self.mc(DIVIDER, "ac dec 5 1 10 r*=5% runs=100", "topo spec gain v(out)\ntopo spec band bandwidth v(out)")
        self.assertIn("variance from r", self.text)

    def test_in_time(self):
        self.assert_measures(LOW_PASS, "tran 10u 15m", {
            "risetime v(out)": lambda r, c: math.log(9) * r * c,
            "v(out) at=1m": lambda r, c: 1 - math.exp(-1e-3 / (r * c)),
            "meas when v(out)=0.5 rise=1": lambda r, c: math.log(2) * r * c}, 2e-3)

    def test_a_run_without_the_feature_does_not_pass(self):
        rows = self.mc(LOW_PASS, "ac dec 20 1 159 r1=10% runs=200", "topo spec corner bandwidth v(out) min=1",
                       "echo yield $topo_yield")
        found = sum(row["corner"] == row["corner"] for row in rows)
        self.assertTrue(0 < found < 200)
        self.assertAlmostEqual(float(echoed(self.text, "yield")[0]), found / 200)

    def test_bad_specs(self):
        for command, message in (("spec 1st v(out)", "begin with a name"), ("spec a v(out) min=2 max=1", "above max"),
                                 ("spec a bandwidth", "not a measure"), ("spec clear a", "no spec 'a'"),
                                 ("spec a risetime v(out)\ntopo mc op r1=1%", "needs a transient"),
                                 ("spec a nonsense(out)\ntopo mc op r1=1%", "cannot work out"),
                                 ("mc op v(out) r1=1% yield=90%", "needs limits")):
            self.assertIn(message, self.refusal(DIVIDER, command))


class Yield(DeckTest):
    """10 r2 / (r1 + r2) > 7.45 is the half-plane 2.55 r2 - 7.45 r1 > 0."""
    SPEC = "topo spec level v(out) min=7.45"
    EXACT = statistics.NormalDist().cdf((2.55 * 3000 - 7.45 * 1000) / math.hypot(2.55 * 30, 7.45 * 20))

    def estimate(self, options, status=0):
        self.top = self.topo(DIVIDER, f"mc op r1=6% r2=3% {options}", "echo is $topo_yield_low $topo_yield $topo_yield_high "
                             "$topo_runs\nprint level_cpk level_mean level_std", self.SPEC, status)
        return [float(word) for word in echoed(self.text, "is")[0].split()]

    def test_a_divider_agrees_with_its_closed_form(self):
        for options in ("runs=200k", "runs=2000 method=resim"):
            low, middle, high, runs = self.estimate(f"{options} confidence=99.9%")
            self.assertTrue(low < self.EXACT < high, (low, self.EXACT, high))
            self.assert_close(high - low, 2 * 3.29 * math.sqrt(middle * (1 - middle) / runs), 0.02)
        cpk, mean, deviation = (printed(self.text, f"level_{name}")[0] for name in ("cpk", "mean", "std"))
        self.assert_close(cpk, (mean - 7.45) / (3 * deviation))
        shares = {share.get("name"): float(share.get("variance")) for share in self.top.iter("share")}
        self.assertEqual(list(shares), ["r1", "r2"])
        self.assertAlmostEqual(shares["r1"], 0.8, delta=0.03)

    def test_it_stops_once_the_answer_is_known(self):
        self.assertLess(self.estimate("runs=1meg yield=80% confidence=99%")[3], 2000)
        self.assertLess(self.estimate("runs=1meg yield=99% confidence=99%", 1)[3], 2000)
        low, _, high, runs = self.estimate("runs=1meg margin=1%")
        self.assertTrue(high - low < 0.02 and runs < 20000)

    def test_even_sampling_beats_random(self):
        errors = {}
        for sampling in ("random", "lhs", "sobol"):
            text = self.ngspice(DIVIDER, "".join(
                f"topo mc op v(in) v1=3% runs=256 sampling={sampling} seed={seed}\nprint in_mean\n" for seed in range(12)))
            errors[sampling] = math.sqrt(statistics.mean((mean - 10) ** 2 for mean in printed(text, "in_mean")))
        self.assertLess(5 * max(errors["lhs"], errors["sobol"]), errors["random"])
        for sampling in ("lhs", "sobol"):
            rows = self.mc(DIVIDER, f"op v(out) r*=10%:uniform runs=64 sampling={sampling}")
            for name, nominal in (("r1", 1000), ("r2", 3000)):
                self.assertEqual(sorted(int((row[name] / nominal - 0.9) * 320) for row in rows), list(range(64)))


class CloserLook(DeckTest):
    CORNERS = "echo is $topo_lowest $topo_highest $topo_monotonic"

    def test_corners_of_a_divider(self):
        self.topo(DIVIDER, "corners op r*=10%", self.CORNERS, "topo spec level v(out) min=7.2", status=1)
        lowest, highest, monotonic = map(float, echoed(self.text, "is")[0].split())
        self.assert_close(lowest, 27 / 3.8, 1e-5)
        self.assert_close(highest, 33 / 4.2, 1e-5)
        self.assertEqual(monotonic, 1)

    def test_a_resonance_is_not_monotonic(self):
        report = self.topo(BAND_PASS, "corners ac lin 1 1591 1591 v(out) c1=10% r1=5%", self.CORNERS)
        self.assertEqual(echoed(self.text, "is")[0].split()[2], "0")
        self.assertIn("c1", [item.get("name") for item in report.iter("not-monotonic")])

    def test_a_sample_goes_in_and_comes_out(self):
        look = "ac lin 1 1k 1k\nprint mag(out)\n"
        for netlist, rules in ((AMPLIFIER, "r*=5% @qn[bf]=30%"), (AMPLIFIER, "@q*[bf]=30%"),
                               (AMPLIFIER + ".param x=10k\nr9 out 0 {x * unif(1, 0.5)}", "param:x=9%")):
            with self.subTest(rules):
                rows = self.mc(netlist, f"ac lin 1 1k 1k v(out) {rules} runs=9", "alter rl = 5k\n" + look,
                               f"topo sample 7 xml=report.xml\n{look}topo sample 2\n{look}topo sample restore\n{look}")
                before, seventh, second, after = printed(self.text, "mag(out)")
                self.assert_close(seventh, rows[6]["out"], 1e-4)
                self.assert_close(second, rows[1]["out"], 1e-4)
                self.assert_close(after, before, 1e-9)
                self.assertEqual({item.get("name"): float(item.get("is")) for item in self.report()},
                                 {name: rows[6][name] for name in list(rows[6])[1:-1]})

    def test_the_picture_keeps_names_as_text(self):
        self.mc(DIVIDER.replace("r1", "r<&1"), "ac dec 5 1 1meg v(out) r*=5% svg=picture.svg", "topo spec corner bw v(out) min=2k")
        labels = " ".join(xml.parse(self.folder / "picture.svg").getroot().itertext())
        for word in ("r<&1", "corner", "v(out)"):
            self.assertIn(word, labels)


class Shards(DeckTest):
    FILES = "csv=runs.csv xml=report.xml svg=picture.svg"

    def results(self):
        return [(self.folder / name).read_bytes() for name in ("runs.csv", "picture.svg")] + [xml.tostring(self.report())]

    def write_shards(self, netlist, arguments, count, before=""):
        self.ngspice(netlist, before + "".join(f"\ntopo mc {arguments} shard={k + 1}/{count} jobs={k % 3 + 1}" for k in range(count)))
        return [f"mc-{k + 1}-of-{count}.shard" for k in range(count)]

    def test_merged_shards_are_the_single_run(self):
        spec = "topo spec top max v(out) max=0.5"
        for netlist, arguments in ((DIVIDER, "ac dec 3 1 1meg v(out) r*=5% runs=1001 sampling=lhs"),
                                   (AMPLIFIER, "tran 5u 50u v(out) r*=5% runs=140"),
                                   (DIVIDER + "r3 out 0 {gauss(9k, 0.1, 3)}", "dc v1 0 0.7 0.1 v(out) r*=5% runs=20")):
            self.ngspice(netlist, f"{spec}\ntopo mc {arguments} {self.FILES}")
            single = self.results()
            for count in (1, 7):
                with self.subTest(arguments, count=count):
                    self.execute(PROGRAM, "merge", *reversed(self.write_shards(netlist, arguments, count, spec)), *self.FILES.split())
                    self.assertEqual(self.results(), single)

    def test_wrong_sets_are_refused(self):
        shards = self.write_shards(DIVIDER, "op v(out) r*=5%", 4)
        merge = lambda *names: self.execute(PROGRAM, "merge", *names, status=2)
        self.assertIn("missing: 2, 4", merge(shards[0], shards[2]))
        self.assertIn("both shard 1", merge(shards[0], *shards))
        self.assertIn("not a shard", merge("deck.cir"))
        for netlist, change, message in ((DIVIDER, "seed=2", "seed="), (DIVIDER, "r1=1%", "tolerances"),
                                         (DIVIDER + "r3 out 0 1g", "", "circuit")):
            self.ngspice(netlist, f"topo mc op v(out) r*=5% {change} shard=4/4 out=other")
            self.assertRegex(merge(*shards[:3], "other"), f"differ in the .*{message}")
        data = bytearray((self.folder / shards[3]).read_bytes())
        data[-40] ^= 1
        for damaged in (data, data[:-8]):
            (self.folder / "other").write_bytes(damaged)
            self.assertIn("damaged", merge(*shards[:3], "other"))

    def test_stored_shards_of_version_1_still_open(self):
        stored = ROOT / "tests/decks/stored"
        self.execute(PROGRAM, "merge", *stored.glob("version1-*.shard"), "csv=runs.csv")
        shutil.copy(stored / "version1.csv", self.folder)
        self.assertEqual(self.rows(), self.rows("version1.csv"))
