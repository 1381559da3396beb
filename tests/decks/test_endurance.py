"""A good guest: no leak, and no dead host when memory or the disk runs out."""
import os
import random
import resource
import signal
from pathlib import Path

from harness import AMPLIFIER, DIVIDER, DeckTest, deck, echoed, printed

LINEAR = DIVIDER + "r3 out a 1k\nr4 a b 1k\nl1 b 0 1m\n"
FAULTY = DIVIDER + "c2 out loose 1n\n"
# Each writes the file `result`.
COMMANDS = [
    (FAULTY, "check xml=result"),
    (FAULTY, "regularize xml=result"),
    (LINEAR, "basis xml=result"),
    (LINEAR, "ac dec 2 10 1k form=loop jobs=1 xml=result"),
    (LINEAR, "op form=cutset xml=result"),
    (LINEAR, "tol r*=1% xml=result"),
    (LINEAR, "spec gain v(out) min=1 xml=result"),
    (LINEAR, "mc ac dec 1 10 1k v(out) r*=1% runs=4 method=update jobs=1 csv=result"),
    (LINEAR, "mc op v(out) r*=1% runs=4 method=refactor jobs=1 svg=result"),
    (AMPLIFIER, "mc op v(c1) r1=1% @q1[bf]=5% runs=2 jobs=1 csv=result"),
    (LINEAR, "corners op v(out) r*=1% jobs=1 xml=result"),
    (LINEAR, "tf v(out) v1 format=python out=result"),
    (AMPLIFIER, "tf v(c1) vin keep=q1 dc error=5% out=result"),
    (LINEAR, "reduce symbolic formulas=result"),
    (LINEAR, "reduce fmax=1 xml=result"),
]


class Endurance(DeckTest):
    def watched(self, netlist, control, **variables):
        library = self.folder / "allocations.so"
        if not library.exists():
            self.execute("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", Path(__file__).with_name("allocations.c"), "-o", library)
        (self.folder / "deck.cir").write_text(deck(netlist, control))
        return self.execute("stdbuf", "-oL", "ngspice", "-b", "deck.cir", env={**os.environ, "LD_PRELOAD": str(library), **variables})

    def test_a_failed_allocation_gives_an_error_or_the_right_result(self):
        """NGTOPO_EFFORT=7 has every allocation fail once."""
        step = max(1, 7 // int(os.environ.get("NGTOPO_EFFORT", 1)))
        for netlist, command in COMMANDS:
            with self.subTest(command):
                for file in self.folder.glob("result*"):
                    file.unlink()
                (self.folder / "plain.cir").write_text(f"test\n{netlist}")
                text = self.watched(netlist, f"""set n = 0
repeat {2100 // step}
source plain.cir
topo {command.replace('=result', '=result$n')}
echo status $topo_status
destroy all
remcirc
let next = $n + 1
set n = $&next
end""", NGTOPO_FAIL_STEP=str(step))
                statuses = echoed(text, "status")
                self.assertGreater(int(echoed(text, "spared")[-1]), 0)
                self.assertIn("2", statuses)
                self.assertGreaterEqual(text.count("Error: topo"), statuses.count("2"))
                for n, status in enumerate(statuses):
                    if status == statuses[0]:
                        self.assertEqual((self.folder / f"result{n}").read_bytes(), (self.folder / "result0").read_bytes(), n)

    def test_a_thousand_commands_leak_nothing(self):
        """The plugin's own blocks are counted. ngspice loses the names of each plot that it loads."""
        commands = [command for netlist, command in COMMANDS if netlist != AMPLIFIER and "reduce" not in command]
        control = "repeat 100\n" + "".join(f"topo {command}\ndestroy all\n" for command in commands) + "end"
        text = self.watched(LINEAR, control)
        heap = list(map(int, echoed(text, "heap")))[::len(commands)]
        self.assertGreaterEqual(len(heap) * len(commands), 1000)
        self.assertEqual(len(set(echoed(text, "blocks")[len(commands):])), 1)
        self.assertLess((heap[-1] - heap[19]) / 80 / len(commands), 2000)
        self.assertEqual(len(set(echoed(text, "descriptor"))), 1)

    def test_a_full_disk_leaves_the_old_file_and_a_working_host(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))

        for netlist, command in COMMANDS:
            with self.subTest(command):
                (self.folder / "result").write_text("old")
                (self.folder / "deck.cir").write_text(deck(netlist, f"topo {command}\necho status $topo_status\nprint 6 * 7"))
                text = self.execute("ngspice", "-p", input="source deck.cir\n", preexec_fn=limit_files)
                self.assertEqual((echoed(text, "status"), printed(text, "6 * 7")), (["2"], [42]), text)
                self.assertEqual((self.folder / "result").read_text(), "old")

    def test_garbled_commands_get_a_status(self):
        draw = random.Random(1)
        words = [word for _, command in COMMANDS for word in command.split()] + ["sample", "merge", "1", "-1", "1e999", "v(", ")", "=", "%", "@", "[]"]
        lines = []
        for _ in range(600 * int(os.environ.get("NGTOPO_EFFORT", 1))):
            line = draw.choice(COMMANDS)[1].split()
            line[draw.randrange(len(line))] = draw.choice(words)[draw.choice([0, 0, 1]):draw.choice([None, None, -1])]
            lines.append(f"unset topo_status\ntopo {' '.join(line)}\necho status $topo_status\ndestroy all")
        statuses = echoed(self.ngspice(LINEAR, "\n".join(lines)), "status")
        self.assertEqual(len(statuses), len(lines))
        self.assertEqual(set(statuses) | {"1"}, {"0", "1", "2"})
