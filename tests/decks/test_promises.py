"""The five promises: stock ngspice, invisible, live, exact or it says so, a good guest."""
import os
import re
import shutil
import signal
import subprocess
import sys
import xml.etree.ElementTree as xml
from pathlib import Path

from harness import BUILD, DIVIDER, INCLUDE, LIBRARY_HOST, VERSION, DeckTest, deck, echoed, printed, workloads

LONG_RUN = "topo mc ac dec 50 100 1meg v(out) rf*=1% runs=1e9"

AMPLIFIER = """
vcc vcc 0 12
vin in 0 dc 0 ac 1 sin(0 50m 10k)
ci in b 1u
r1 vcc b 100k
r2 b 0 {18k + agauss(0, 100, 3)}
rc vcc out 6.8k
re e 0 1k
q1 out b e small
.model small npn bf=200 cje=10p
.option seed=5 trtol=6
"""


class StockNgspice(DeckTest):
    def test_in_a_loop_with_variables_and_redirection(self):
        text = self.ngspice(DIVIDER, """
foreach size 1 2
  topo mc op v(out) r1={$size}% runs=100 > report$size
  echo status $topo_status
end""")
        self.assertEqual(echoed(text, "status"), ["0", "0"])
        self.assertNotIn("nominal", text)
        self.assertIn("r1=2%", (self.folder / "report2").read_text())

    def test_typed_at_the_prompt(self):
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{DIVIDER}.end\n")
        text = self.execute("ngspice", "-p", "deck.cir", input=(
            'TOPO MC OP V(OUT) R1 = 1% RUNS=10 csv="My Runs.csv"\nprint out_nom\nhelp topo\nquit\n'))
        self.assertIn("out_nom = 7.5", text)
        self.assertIn("see 'topo help'", text)
        self.assertEqual(len(self.rows("My Runs.csv")), 10)

    def test_in_libngspice(self):
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{DIVIDER}.end\n")
        text = self.execute(sys.executable, LIBRARY_HOST, "source deck.cir",
                            "topo mc op v(out) r1=1% runs=50 verify=2", "echo status $topo_status", "@out_nom")
        self.assertIn("stdout method: ", text)
        self.assertNotIn("stderr Error", text)
        self.assertEqual(echoed(text, "stdout status"), ["0"])
        self.assertEqual(echoed(text, "vector"), ["7.5"])

    def test_only_the_loaders_symbols_are_exported(self):
        plugin = re.search(r"'(.*)'", Path(INCLUDE.split('"')[1]).read_text())[1]
        names = {line.split()[-1] for line in self.execute("nm", "-D", "--defined-only", plugin).splitlines()}
        self.assertEqual(names, {"CMattach", "CMdevNum", "CMdevs", "CMudnNum", "CMudns", "CMgetCoreItfPtr"})

    def test_another_release_is_refused_and_still_works(self):
        """The real program, with its release number changed."""
        program = Path(shutil.which("ngspice")).read_bytes()
        other = self.folder / "other-ngspice"
        other.write_bytes(program.replace(b"\0%s\0" % VERSION, b"\00093%s\0" % VERSION[2:]))
        other.chmod(0o755)
        (self.folder / "deck.cir").write_text(deck(DIVIDER, "op\nprint out"))
        text = self.execute(other, "-b", "deck.cir")
        self.assertIn("ngtopo is not loaded: this is ngspice 93", text)
        self.assertEqual(printed(text, "out"), [7.5])


class Invisible(DeckTest):
    def results(self, netlist, control, include):
        text = self.ngspice(netlist, control.replace("SAVE", "wrdata results all"), include)
        text = text.replace(f" {BUILD}/share/ngtopo", "")  # newer releases add any include's folder to $sourcepath
        return re.sub(r".*Reference value.*[\r\n]+", "", text), (self.folder / "results").read_bytes()

    def assert_invisible(self, netlist, control):
        control = "set appendwrite\nshell rm -f results\n" + control
        self.assertEqual(self.results(netlist, control, True), self.results(netlist, control, False))

    def test_results_and_messages_are_identical_also_after_reset(self):
        analyses = "op\nSAVE\nac dec 5 10 1meg\nSAVE\ntran 1u 200u\nSAVE\nnoise v(out) vin dec 2 10 1k\nSAVE\n"
        self.assert_invisible(AMPLIFIER, f"{analyses}reset\n{analyses}echo $inputdir $sourcepath\nshow all")

    def test_noopac_still_works(self):
        self.assert_invisible(DIVIDER + ".option noopac", "ac dec 2 1 1k\nSAVE\nreset\nac dec 2 1 1k\nSAVE")

    def test_a_decks_own_code_models_keep_their_effect(self):
        self.assert_invisible(AMPLIFIER + "a1 out big block\n.model block gain(gain=2)", "tran 1u 100u\nSAVE")

    def test_a_run_leaves_the_circuit_as_it_was(self):
        netlist = """
.model cmod c cap=10n
v1 in 0 ac 1 pulse(1 2 10u 1u)
r1 in a 1k
l1 a 0 10m
l2 out 0 20m
k1 l1 l2 0.5
c1 out 0 cmod
g1 out 0 a 0 1m m=2
r2 out 0 1k
"""
        after = ("print @r1[i] @c1[capacitance] @k1[k]\naltermod cmod cap=30n\n"
                 "op\nSAVE\nac dec 5 10 1meg\nSAVE\ntran 1u 100u\nSAVE")
        before = "set appendwrite\nshell rm -f results\nsave out @r1[i]\nop\n"
        runs = ("topo mc op v(a) *=30% runs=9 verify=3\ntopo mc ac dec 2 1 1k v(a) *=30% runs=9 verify=3\n"
                "topo mc op v(nowhere) r1=1%\ntopo tol r1=1%\n")
        text, results = self.results(netlist, before + runs + after, True)
        plain_text, plain_results = self.results(netlist, before + after, False)
        self.assertEqual(results, plain_results)
        self.assertEqual(re.findall(r"^@.*", text, re.M), re.findall(r"^@.*", plain_text, re.M))
        self.assertEqual(text.count("ngspice redid 3 runs"), 2)


class Live(DeckTest):
    RUN = "topo mc op v(out) r1=1% runs=1\nprint out_nom\n"

    def assert_nominals(self, text, expected):
        self.assertEqual(len(printed(text, "out_nom")), len(expected), text)
        for actual, value in zip(printed(text, "out_nom"), expected):
            self.assert_close(actual, value, 1e-13)

    def test_alter_altermod_temperature_and_reset(self):
        netlist = "v1 in 0 10\nr1 in out 1k\nr2 out 0 1k load\n.model load r tc1=0.01\n"
        steps = ["", "alter r1 = 3k", "option temp=127", "altermod load tc1=0.02", "alter v1 dc = 4",
                 "option temp=27\nreset"]
        self.assert_nominals(self.ngspice(netlist, "".join(f"{step}\n{self.RUN}" for step in steps)),
                             [5, 2.5, 4, 5, 2, 5])

    def test_source_and_setcirc(self):
        (self.folder / "plain.cir").write_text("no include\nv1 in 0 2\nr1 in out 1k\nr2 out 0 1k\n.end\n")
        text = self.ngspice(DIVIDER, f"source plain.cir\n{self.RUN}setcirc 2\n{self.RUN}setcirc 1\n{self.RUN}"
                                     f"remcirc\n{self.RUN}")
        self.assert_nominals(text, [1, 7.5, 1, 7.5])


class ExactOrItSaysSo(DeckTest):
    def test_an_update_of_what_is_not_linear_is_refused_by_name(self):
        devices = {
            "d1": "d1 out 0 junction\n.model junction d",
            "s1": "s1 out 0 in 0 switch\n.model switch sw",
            "b1": "b1 out 0 i = 1m * v(out) * v(in)",
            "b2": "b2 out 0 i = 1m * u(v(out) - 1)",
            "b3": "b3 out 0 i = v(out) > 1 ? 1m : 2m",
            "b4": "b4 out 0 i = 1m / (1 + v(in))",
            "g1": "g1 out 0 poly(1) out 0 0 1m 1u",
            "a1": "a1 out far clip\n.model clip limit(out_lower_limit=0 out_upper_limit=1)",
            "y1": "y1 out 0 far 0 line\n.model line txl r=1 l=1n g=0 c=1p length=1\nr9 far 0 1k",
        }
        for name, device in devices.items():
            with self.subTest(name):
                text = self.ngspice(DIVIDER + device, f"topo mc {'ac lin 1 1 1' if name == 'y1' else 'op'} v(out) "
                                                      "r1=1% method=update\necho status $topo_status")
                self.assertRegex(text, rf"Error: topo mc: .*{name}")
                self.assertEqual(echoed(text, "status"), ["2"])

    def test_ngspices_warnings_about_the_circuit_are_passed_on_once(self):
        coils = "l1 out a 1\nl2 a b 1\nl3 b 0 1\nk1 l1 l2 0.99\nk2 l2 l3 0.99\n"
        text = self.ngspice(DIVIDER + coils, "topo mc ac lin 1 1 1 v(out) r1=1% verify=2")
        self.assertEqual(text.count("is not positive definite"), 1)

    def test_verify_notices_a_real_difference(self):
        """ngspice sets this coupling again before each analysis, undoing the sample's value."""
        netlist = "v1 in 0 ac 1\nr1 in a 1\nl1 a 0 1\nl2 out 0 1\nr2 out 0 1\nk1 l1 l2 k={0.5 + temper / 1000}\n"
        text = self.ngspice(netlist, "topo mc ac lin 1 1 1 v(out) k1=30% runs=5 verify=5\n"
                                     "echo status $topo_status\necho worst $topo_verify")
        self.assertIn("ngspice's own result differs", text)
        self.assertEqual(echoed(text, "status"), ["1"])
        self.assertGreater(float(echoed(text, "worst")[0]), 0.01)


class GoodGuest(DeckTest):
    def start_long_run(self, options):
        """Returns once the run has shown its progress."""
        (self.folder / "deck.cir").write_text(deck(
            workloads.netlist(workloads.active_filter()),
            f"{LONG_RUN} {options}\necho status $topo_status\necho runs $topo_runs\nprint out_mean[0]"))
        process = subprocess.Popen(["ngspice", "-b", "deck.cir"], cwd=self.folder, text=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        self.assertTrue(any(re.search(r"runs: \d+ of 1000000000", line) for line in process.stdout))
        return process

    def test_ctrl_c_keeps_what_is_done(self):
        process = self.start_long_run("csv=runs.csv xml=report.xml")
        process.send_signal(signal.SIGINT)
        text = process.stdout.read()
        self.assertEqual(process.wait(), 0)
        self.assertEqual(echoed(text, "status"), ["130"])
        runs = int(echoed(text, "runs")[0])
        rows = self.rows()
        self.assertEqual([row["run"] for row in rows], list(range(1, runs + 1)))
        report = xml.parse(self.folder / "report.xml").getroot()
        self.assertEqual((report.get("status"), report.find("mc").get("runs")), ("130", str(runs)))
        self.assert_close(float(report.find("mc/output/at").get("mean")), sum(row["out"] for row in rows) / runs)
        self.assert_close(printed(text, "out_mean[0]")[0], 1, 1e-3)

    def test_a_killed_run_leaves_no_file(self):
        process = self.start_long_run("csv=runs.csv")
        process.kill()
        process.wait()
        self.assertEqual(os.listdir(self.folder), ["deck.cir"])

    def test_a_library_host_hears_of_ctrl_c(self):
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{workloads.netlist(workloads.active_filter())}.end\n")
        text = self.execute(sys.executable, LIBRARY_HOST, "source deck.cir", "^runs: ", LONG_RUN, "echo went on")
        self.assertIn("interrupted; the results are", text)
        self.assertIn("KeyboardInterrupt", text)
        self.assertNotIn("went on", text)

    def test_a_library_host_can_halt_a_run(self):
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{workloads.netlist(workloads.active_filter())}.end\n")
        text = self.execute(sys.executable, LIBRARY_HOST, "source deck.cir", f"bg_{LONG_RUN}", "?runs: ",
                            "bg_halt", "?interrupted", "!", "echo status $topo_status", timeout=60)
        self.assertEqual(echoed(text, "stdout status"), ["130"])

    def test_no_file_descriptor_or_memory_is_left(self):
        run = "topo mc ac dec 20 1 1k v(out) *=1% runs=300 verify=1 xml=/dev/null > /dev/null\ndestroy all\n"
        census = "shell sh census\n"
        (self.folder / "census").write_text(
            "id=$(cut -d ' ' -f 4 /proc/$PPID/stat)\n"
            "[ \"$(cat /proc/$PPID/comm)\" = ngspice ] && id=$PPID\n"
            "echo census $(ls /proc/$id/fd | wc -l) $(awk '/VmRSS/ { print $2 }' /proc/$id/status)\n")
        temporary = self.folder / "tmp"
        temporary.mkdir()
        (self.folder / "deck.cir").write_text(deck(DIVIDER, f"repeat 20\n{run}end\n{census}repeat 200\n{run}end\n{census}"))
        text = self.execute("ngspice", "-b", "deck.cir", env={**os.environ, "TMPDIR": str(temporary)})
        (files, kilobytes), (later_files, later_kilobytes) = (map(int, line.split()) for line in echoed(text, "census"))
        self.assertEqual(later_files, files)
        self.assertLess(later_kilobytes - kilobytes, 3000)
        self.assertEqual(sorted(os.listdir(self.folder)), ["census", "deck.cir", "tmp"])
        self.assertEqual(os.listdir(temporary), [])

    def test_memory_does_not_grow_with_the_runs(self):
        peaks = []
        for runs in (20_000, 2_000_000):
            (self.folder / "deck.cir").write_text(deck(DIVIDER, f"topo mc ac dec 5 1 1k v(out) *=1% runs={runs}"))
            # The median, as a single reading is now and then a tenth too low.
            readings = [int(self.execute("time", "-f", "%M", "ngspice", "-b", "deck.cir").split()[-1]) for _ in range(3)]
            peaks.append(sorted(readings)[1])
        self.assertLess(peaks[1], 1.1 * peaks[0])

    def test_when_ngspice_itself_gives_up_its_reason_is_shown(self):
        line = "y1 out 0 far 0 line\n.model line txl r=1 l=1n g=0 c=1p length=0"
        (self.folder / "deck.cir").write_text(deck(DIVIDER + line, "topo tol r1=1%"))
        self.assertIn("line of zero length", self.execute("ngspice", "-b", "deck.cir", status=1))

    def test_without_a_circuit(self):
        text = self.ngspice(DIVIDER, "remcirc\ntopo mc op v(out) r1=1%\necho status $topo_status\n"
                                     "topo help\necho status $topo_status")
        self.assertIn("there is no circuit", text)
        self.assertEqual(echoed(text, "status"), ["2", "0"])

    def test_a_circuit_that_ngspice_cannot_set_up(self):
        text = self.ngspice(DIVIDER + "f1 out 0 vnone 1", "topo mc op v(out) r1=1%\necho status $topo_status")
        self.assertRegex(text, "could not set up the circuit.*vnone")
        self.assertEqual(echoed(text, "status"), ["1"])
