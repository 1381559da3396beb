"""What topo tol, topo mc and topo help accept, refuse and leave behind."""
import os
import stat
import statistics
import xml.etree.ElementTree as xml

from harness import DIVIDER, RELEASE, ROOT, DeckTest, deck, echoed, printed, workloads

FILTER = workloads.netlist(workloads.active_filter())
STATISTICS = "nom mean std min max p1 p5 p50 p95 p99".split()


def column(rows, name):
    return [row[name] for row in rows]


def documented_draw(seed, sample, name, lot=False):
    """The uniform number of docs/formats.md: FNV-1a for the stream, then Philox2x64-10."""
    word = 1 << 64
    stream = 0xCBF29CE484222325
    for byte in name.encode():
        stream = (stream ^ byte) * 0x100000001B3 % word
    block = (sample // 2, word - 1 - stream if lot else stream)
    for step in range(10):
        high, low = divmod(0xD2B74407B1CE6E93 * block[0], word)
        block = (high ^ (seed + step * 0x9E3779B97F4A7C15) % word ^ block[1], low)
    return ((block[sample % 2] >> 12) + 0.5) / 2 ** 52


class Sampling(DeckTest):
    def test_the_job_count_changes_no_bit(self):
        files = set()
        for jobs in (1, 2, 7):
            self.mc(FILTER, f"ac dec 11 100 1meg v(out) rf*=5% cf*=5%:uniform runs=20011 jobs={jobs} xml=report.xml")
            files.add(((self.folder / "runs.csv").read_bytes(), (self.folder / "report.xml").read_bytes()))
        self.assertEqual(len(files), 1)

    def test_a_sample_depends_only_on_seed_number_and_name(self):
        first = self.mc(DIVIDER, "op v(out) r1=1% r2=1% runs=40 seed=7 method=update")
        other = self.mc("c0 in 0 1n\n" + DIVIDER, "ac dec 1 1 10 v(in) c*=5% R?=1% runs=100 seed=7 "
                                                  "method=refactor simd=portable")
        reseeded = self.mc(DIVIDER, "op v(out) r1=1% runs=40 seed=8")
        self.assertEqual(column(first, "r1"), column(other, "r1")[:40])
        self.assertFalse(set(column(first, "r1")) & set(column(reseeded, "r1")))

    def test_a_seed_keeps_its_values_in_every_release(self):
        rows = self.mc(DIVIDER, "op v(out) r1=1% r2=5%:uniform c*=2%:lot runs=99 seed=11")
        gauss = statistics.NormalDist().inv_cdf
        for sample, row in enumerate(rows):
            self.assert_close(row["r1"], 1000 + 10 / 3 * gauss(documented_draw(11, sample, "r1")), 1e-15)
            self.assert_close(row["r2"], 3000 + 150 * (2 * documented_draw(11, sample, "r2") - 1), 1e-15)
            self.assert_close(row["c1"], 1e-7 + 2e-9 / 3 * gauss(documented_draw(11, sample, "c*", lot=True)), 1e-15)

    def test_distributions(self):
        rows = self.mc(DIVIDER, "op v(out) r1=3% r2=10%:uniform runs=40000")
        r1, r2 = column(rows, "r1"), column(rows, "r2")
        self.assertAlmostEqual(statistics.fmean(r1), 1000, delta=0.2)
        self.assertAlmostEqual(statistics.stdev(r1), 10, delta=0.15)
        self.assertAlmostEqual(sum(abs(r - 1000) > 30 for r in r1), 108, delta=40)
        self.assertTrue(2700 < min(r2) < 2701 and 3299 < max(r2) < 3300)
        self.assertAlmostEqual(statistics.stdev(r2), 300 / 3 ** 0.5, delta=2)
        self.assertLess(abs(statistics.correlation(r1, r2)), 0.02)

    def test_a_part_can_leave_a_lot(self):
        rows = self.mc(DIVIDER, "op v(out) r*=5%:lot r1=0%:lot runs=3")
        self.assertEqual((len(set(column(rows, "r1"))), len(set(column(rows, "r2")))), (1, 3))

    def test_a_lot_moves_together_and_adds_to_each_parts_own(self):
        lot = self.mc(DIVIDER, "op v(out) r*=10%:lot runs=30")
        own = self.mc(DIVIDER, "op v(out) r*=1% runs=30")
        both = self.mc(DIVIDER, "op v(out) r*=10%:lot r*=1% runs=30")
        self.assertEqual(len(set(column(lot, "r1"))), 30)
        for a, b, c in zip(lot, own, both):
            self.assert_close(a["out"], 7.5, 1e-14)
            self.assert_close(c["r2"] - 3000, a["r2"] - 3000 + b["r2"] - 3000, 1e-9)


class Results(DeckTest):
    def test_the_plot_summarises_the_samples(self):
        for analysis, index in (("op", ""), ("ac dec 2 100 10k", "[4]")):
            text = self.ngspice(DIVIDER, f"topo mc {analysis} v(out) r1=60%:uniform c1=20% runs=5001 csv=runs.csv\n"
                                + "".join(f"print out_{name}{index}\n" for name in STATISTICS) + "echo plot $curplot")
            plot = {name: printed(text, f"out_{name}{index}")[0] for name in STATISTICS}
            samples = sorted(column(self.rows(), "out"))
            self.assertRegex(echoed(text, "plot")[0], rf"^{analysis[:2]}\d+$")
            self.assert_close(plot["mean"], statistics.fmean(samples), 1e-13)
            self.assert_close(plot["std"], statistics.stdev(samples), 1e-12)
            self.assertEqual((plot["min"], plot["max"]), (samples[0], samples[-1]))
            for percent in (1, 5, 50, 95, 99):
                self.assertAlmostEqual(plot[f"p{percent}"], samples[50 * percent], delta=(samples[-1] - samples[0]) / 250)

    def test_meas_and_save_work_on_the_plot(self):
        text = self.ngspice(DIVIDER + ".save v(in)", "topo mc ac dec 200 100 100k v(out) c1=1% runs=10\n"
                                                     "meas ac corner when vm(out_nom)=0.53033\nprint corner")
        self.assert_close(printed(text, "corner")[0], 2122.07, 1e-4)

    def test_the_decks_own_measures_do_not_run(self):
        text = self.ngspice(DIVIDER + ".meas ac peak max vm(out)", "ac dec 2 1 1k\necho mark\ntopo mc op v(out) r1=1%")
        self.assertNotIn("peak", text.split("mark")[1])

    def test_auto_picks_by_cost_and_says_why(self):
        for parts, arguments, method, other in (
                (workloads.active_filter(), "ac dec 5 100 1meg v(out) rf*=1% cf*=1%", "refactor", "update"),
                (workloads.active_filter(), "ac dec 5 100 1meg v(out) rf0a=1%", "update", "refactor")):
            text = self.ngspice(workloads.netlist(parts), f"topo mc {arguments}\necho picked $topo_method")
            self.assertEqual(echoed(text, "picked"), [method])
            self.assertIn(f"method: {method}, because {other} is estimated", text)

    def test_every_report_fits_the_schema(self):
        netlist = DIVIDER.replace("out", "/o%ut+")
        self.ngspice(netlist, "topo tol r*=1% r*=2%:lot:uniform xml=tol.xml\ntopo help xml=help.xml\n"
                              "topo mc op v(/o%ut+) c1=1% xml=op.xml\n"
                              "topo mc ac dec 2 1 100 v(/o%ut+) idb(v1) verify=1 at=5 xml=ac.xml")
        self.execute("xmllint", "--noout", "--schema", ROOT / "docs/ngtopo.xsd", "tol.xml", "help.xml", "op.xml", "ac.xml")
        report = xml.parse(self.folder / "ac.xml").getroot()
        self.assertEqual([output.get("name") for output in report.iter("output")], ["/o%ut+", "i_v1_db"])
        self.assertEqual(len(report.findall("mc/output[1]/point")), 5)
        self.assertEqual(report.find("mc/output/at").get("frequency"), "5")
        self.assertEqual([width.get("width") for width in report.findall("mc/parts/part[@name='r2']/*")], ["30", "60"])

    def test_a_title_in_latin_1_gives_legal_xml(self):
        self.ngspice(DIVIDER, "topo tol r1=1% xml=tol.xml")
        path = self.folder / "deck.cir"
        path.write_bytes(path.read_bytes().replace(b"test\n", b"<10 \xb5f & \xc2\xb5h>\n", 1))
        self.execute("ngspice", "-b", "deck.cir")
        self.assertEqual(xml.parse(self.folder / "tol.xml").find("tol").get("circuit"), "<10 ?f & \u00b5h>")

    def test_csv_columns_stay_distinct(self):
        rows = self.mc("vin vin 0 1\nr1 vin 0 1k\n", "op v(vin) i(vin) v(gnd,vin) vin=1% runs=1")
        self.assertEqual(list(rows[0]), ["run", "vin", "out:vin", "i_vin", "0_vin"])
        self.assertEqual(rows[0]["0_vin"], -rows[0]["vin"])

    def test_notes_on_runs_that_cannot_be_what_was_meant(self):
        coupled = "l1 out 0 1\nl2 far 0 1\nr3 far 0 1\nk1 l1 l2 0.99\n"
        for netlist, arguments, note in (
                (DIVIDER, "op v(out) c1=5%", "c1: capacitance, inductance and coupling have no effect in op"),
                (DIVIDER, "op v(out) r1=0%", "nothing varies"),
                (DIVIDER, "ac lin 1 1 1 vp(out) r1=1%", "phases are in radians"),
                (DIVIDER + "v2 far 0 5", "ac lin 1 1 1 v(out) v2=5% r1=1%", "v2: the value is 0 in this analysis"),
                (DIVIDER.replace(" ac 1", ""), "ac lin 1 1 1 v(out) r1=1%", "no source has an ac value"),
                (DIVIDER + coupled, "ac lin 1 1 1 v(out) k1=5%", "k1: the coupling can exceed 1")):
            self.mc(netlist, arguments)
            self.assertIn(note, self.text)


class Files(DeckTest):
    def test_a_folder_with_capitals_is_found(self):
        (self.folder / "My Results").mkdir()
        self.ngspice(DIVIDER, 'topo mc op v(out) r1=1% runs=3 csv="My Results/runs.csv"')
        self.assertEqual(len(self.rows("My Results/runs.csv")), 3)

    def test_a_tilde_is_the_home_folder(self):
        (self.folder / "home").mkdir()
        (self.folder / "deck.cir").write_text(deck(DIVIDER, "topo mc op v(out) r1=1% runs=3 csv=~/runs.csv"))
        self.execute("ngspice", "-b", "deck.cir", env={**os.environ, "HOME": str(self.folder / "home")})
        self.assertEqual(len(self.rows("home/runs.csv")), 3)

    def test_links_and_modes_are_kept(self):
        (self.folder / "target").write_text("old")
        (self.folder / "target").chmod(0o600)
        (self.folder / "runs.csv").symlink_to("target")
        self.assertEqual(len(self.mc(DIVIDER, "op v(out) r1=1% runs=3")), 3)
        self.assertTrue((self.folder / "runs.csv").is_symlink())
        self.assertEqual(stat.S_IMODE((self.folder / "target").stat().st_mode), 0o600)

    def test_a_pipe_is_written_to_and_not_replaced(self):
        os.mkfifo(self.folder / "pipe")
        reader = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.ngspice(DIVIDER, "topo mc op v(out) r1=1% runs=3 csv=pipe")
        self.assertTrue(os.read(reader, 1000).startswith(b"run,r1,out\n1,"))
        self.assertTrue((self.folder / "pipe").is_fifo())


class Tol(DeckTest):
    def test_tolerances_are_remembered_overridden_and_cleared(self):
        text = self.ngspice(DIVIDER, """
topo tol r*=1% c1=5%:uniform
topo tol r2=10%
topo tol c1=7% nothing=1%
reset
topo mc op v(out) r1=0% runs=2 csv=runs.csv
echo listing
topo tol
echo listing
topo tol clear
topo mc op v(out)""")
        _, listing, cleared = text.split("listing\n")
        self.assertRegex(listing, r"c1 +1e-07 +5% uniform\n +r1 +1000 +1% Gaussian.*\n +r2 +3000 +10% Gaussian")
        self.assertEqual(column(self.rows(), "r1"), [1000, 1000])
        self.assertIn("no tolerances are set", cleared)
        self.assertIn("no tolerance is given", text)

    def test_reading_a_deck_with_the_include_starts_afresh(self):
        self.ngspice(DIVIDER, "topo tol")
        (self.folder / "second.cir").write_text((self.folder / "deck.cir").read_text())
        self.assertIn("no tolerances are set", self.ngspice(DIVIDER, "topo tol r1=1%\nsource second.cir"))

    def test_on_a_nonlinear_circuit(self):
        self.assertIn("2 parts", self.ngspice(DIVIDER + "d1 out 0 j\n.model j d", "topo tol r*=1%"))


class Refusals(DeckTest):
    def assert_refused(self, netlist, command, message, status):
        """The message names the cause, and no file, plot or variable is lost or left half true."""
        (self.folder / "runs.csv").write_text("earlier")
        text = self.ngspice(netlist, f"set topo_order=9\ntopo {command}\necho status $topo_status\necho plots $plots")
        self.assertRegex(text, f"Error: topo.*{message}")
        self.assertEqual(echoed(text, "status"), [str(status)])
        self.assertEqual(echoed(text, "plots"), ["const"])
        self.assertEqual((self.folder / "runs.csv").read_text(), "earlier")
        self.assertEqual(sorted(os.listdir(self.folder)), ["deck.cir", "runs.csv"])

    def test_bad_arguments(self):
        for arguments, message in {
            "op v(out) q*=1%": r"no element matches 'q\*'",
            "op v(nowhere) r1=1%": "no node 'nowhere'",
            "op v(out,nowhere) r1=1%": "no node 'nowhere'",
            "op i(r1) r1=1%": "no voltage source or inductor 'r1'",
            "op out r1=1%": "'out' is not an output",
            "op vdb(out) r1=1%": "needs an ac analysis",
            "op v(out) v(out) r1=1%": "both be called out",
            "op v(in)-v(out) r1=1%": r"as v\(a,b\)",
            "op v(out) r1=1% xml=deck.cir": "looks like a netlist",
            "ac dec 5 1 10k v(out) r1=1% at=4k7": "'4k7' is not a number",
            "op v(0) r1=1%": "zero by definition",
            "op r1=1%": "name an output",
            "op v(out) r1=100%:uniform": "could make r1 zero or negative",
            "op v(out) r1=60% r*=50%:lot": r"r1=60% with r\*=50%:lot could make r1",
            "op v(out) r1=2k:abs": "could make r1 zero or negative",
            "op v(out) r1=90% runs=1meg": r"would make r1 negative \(.*\) in run \d+",
            "op v(out) r1=1": "needs %",
            "op v(out) r*=0.01": "either with % or",
            "op v(out) r1=-1%": "not a tolerance",
            "op v(out) r1=1%:normal": "':normal' should be",
            "op v(out) r1=1% run=5": "'run=5' is neither",
            "op v(out) r1=1% runs=0": "runs=0: give a whole number",
            "op v(out) r1=1% runs=2.5": "whole number",
            "op v(out) r1=1% runs=1e30": "whole number",
            "op v(out) r1=1% seed=nan": "whole number",
            "op v(out) r1=1% method=guess": "method=guess is not available",
            "op v(out) r1=1% at=1k": "op has none",
            "op v(out) r1=1% xml=missing/report.xml": "cannot write missing/report.xml: No such file",
            "op v(out) r1=1% xml=.": "Is a directory",
            "op v(out) r1=1% xml=runs.csv": "both name",
            "noise v(out) v1 dec 1 1 10 v(out) r1=1%": "noise",
            "v(out) r1=1%": "not an analysis",
            "ac log 5 1 10 v(out) r1=1%": "'log' should be dec",
            "ac dec 5 1 v(out) r1=1%": r"'v\(out\)' is not a frequency",
            "ac dec 5 0 10 v(out) r1=1%": "cannot start at 0",
            "ac dec 5 100 1m v(out) r1=1%": "meg is mega",
            **({"ac dec 1 1 5 v(out) r1=1%": "shorter than one step"} if RELEASE < 43 else {}),
            "ac dec 99999 1 1g v(out) r1=1%": "more than 100000 points",
            "ac dec 5 1 10 v(out) r1=1% at=11": "outside the sweep",
        }.items():
            with self.subTest(arguments):
                self.assert_refused(DIVIDER, f"mc {arguments} csv=runs.csv", message, 2)
        self.assert_refused(DIVIDER, "solve", "no verb 'solve'", 2)
        self.assert_refused(DIVIDER, "help solve", "no verb 'solve'", 2)
        self.assert_refused(DIVIDER + "t1 out 0 far 0 z0=50 td=1n", "tol t1=1%", "t1 .* takes no tolerance", 2)

    def test_a_full_disk(self):
        text = self.ngspice(DIVIDER, "topo mc op v(out) r1=1% csv=/dev/full\necho status $topo_status")
        self.assertIn("cannot write /dev/full: No space left", text)
        self.assertEqual(echoed(text, "status"), ["2"])

    def test_singular_circuits(self):
        for extra, analysis, message in (
                ("c2 out loose 1n", "op", "node loose has no path to ground at DC"),
                ("c2 out loose 1n", "ac lin 3 0 1k", "node loose has no path to ground at DC"),
                ("ra a b 3.3k\nrb b c 4.7k\nrc c a 1.1k\nva a c 1", "op", "nodes a, b, c have no path"),
                ("lp out 0 1\nls sa sb 1\nk1 lp ls 0.9\nrs sa sb 33", "ac dec 1 1 10", "nodes sa, sb have no path"),
                ("i2 out last 1m", "op", "node last has no path"),
                ("e2 big 0 open 0 10", "op", "node open has no path"),
                ("v2 in 0 5", "ac dec 1 1 10", r"loop \{v[12], v[12]\} has no resistance"),
                ("l2 in 0 1m", "op", r"loop \{(v1, l2|l2, v1)\} has no resistance at DC"),
                ("e2 x 0 x 0 1\nrx x out 1k", "op", "do not determine"),
                ("e2 x in y 0 2\ne3 y 0 x 0 0.50000000000001\nrx x out 1k", "op", "singular within rounding")):
            with self.subTest(extra, analysis=analysis):
                self.assert_refused(DIVIDER + extra, f"mc {analysis} v(out) r1=1% csv=runs.csv", message, 1)

    def test_what_only_fails_at_dc_works_in_ac(self):
        rows = self.mc("v1 in 0 ac 1\nl1 in 0 1m\nc1 in out 1n\nc2 out 0 3n\n", "ac dec 1 1 10 v(out) c1=5% runs=3")
        for row in rows:
            self.assert_close(row["out"], row["c1"] / (row["c1"] + 3e-9), 1e-14)
