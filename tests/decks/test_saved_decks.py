"""Decks as people save them give the result of a clean one."""
import os
import subprocess
import sys

from harness import INCLUDE, LIBRARY_HOST, PROGRAM, DeckTest, echoed

CLEAN = "v1 in 0 dc 1 ac 1\nr1 in mid 1.5k\nr3 mid out 500\nr2 out 0 3k\nc1 out 0 0.1u\n"
VERBS = ("mc ac dec 2 10 10k v(OUT) r*=1% c*=5% runs=4 csv=result", "tf v(OUT) v1 format=python out=result")


class SavedDecks(DeckTest):
    def by_program(self, data, node="out"):
        (self.folder / "my deck.cir").write_bytes(data)
        results = []
        for verb, *words in (command.replace("OUT", node).split() for command in VERBS):
            self.execute(PROGRAM, verb, "my deck.cir", *words)
            results.append((self.folder / "result").read_text().split("\n", 1)[1])
        self.assertIn("check: passed", self.execute(PROGRAM, "check", "my deck.cir"))
        return results

    def by_plugin(self, netlist, node="out"):
        results = []
        for command in VERBS:
            self.topo(netlist, command.replace("OUT", node))
            results.append((self.folder / "result").read_text().split("\n", 1)[1])
        return results

    def test_encodings_in_the_deck_and_in_an_include(self):
        expected = self.by_plugin(CLEAN)
        text = "* 10 k\u03a9 at 25 \u00b0C\n" + CLEAN.replace("0.1u", "0.1\u00b5")
        for name, data in {
                "crlf": text.replace("\n", "\r\n").encode(), "cr": text.replace("\n", "\r").encode(), "bom": text.encode("utf-8-sig"),
                "utf-16": text.encode("utf-16"), "bare utf-16": text.encode("utf-16-le"), "big-endian": b"\xfe\xff" + text.encode("utf-16-be"),
                "latin-1": text.encode("latin-1", "replace"), "greek mu": text.replace("\u00b5", "\u03bc").encode(),
                "no-break spaces": text.replace(" ", "\u00a0").encode()}.items():
            with self.subTest(name):
                (self.folder / "my parts.inc").write_bytes(data)
                self.assertEqual(self.by_program(data), expected)
                self.assertEqual(self.by_program(b't\n.include "my parts.inc"\n'), expected)

    def test_spellings_in_ngspice_and_in_the_program(self):
        expected = self.by_plugin(CLEAN)
        (self.folder / "parts.lib").write_text(f".lib typical\n{CLEAN}.endl\n")
        for netlist, node in ((CLEAN.upper(), "Out"), (CLEAN.replace("\n", "\r\n"), "out"), (CLEAN.replace(" 0 ", "\n* note\n+ GND "), "out"),
                              (CLEAN.replace("out", "/out").replace("mid", "in+"), "/out"), (CLEAN + ".probe v(out)\n", "out"),
                              (".lib parts.lib typical\n", "out"), (CLEAN.replace("0.1u", "0.1\u00b5F ; note"), "out")):
            with self.subTest(netlist):
                self.assertEqual(self.by_plugin(netlist, node), expected)
                self.assertEqual(self.by_program(f"t\n{netlist}".encode(), node), expected)

    def test_compatibility_modes(self):
        expected = self.by_plugin(CLEAN)
        for mode, netlist in (("psa", CLEAN), ("lta", CLEAN.replace("1.5k", "1k5")), ("ltpsa", CLEAN)):
            with self.subTest(mode):
                (self.folder / ".spiceinit").write_text(f"set ngbehavior={mode}\n")
                self.assertEqual(self.by_plugin(netlist), expected)
                self.assertEqual(self.by_program(f"t\n{netlist}".encode()), expected)
                self.assertEqual(self.topo(netlist, "reduce").find("after").get("resistors"), "2")

    def test_a_host_with_a_decimal_comma(self):
        if subprocess.call(["localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8"]) != 0:
            self.skipTest("the locale's source is not installed")
        expected = self.by_plugin(CLEAN)
        (self.folder / "deck.cir").write_text(f"test\n{INCLUDE}{CLEAN}.end\n")
        for command, result in zip(VERBS, expected):
            text = self.execute(sys.executable, LIBRARY_HOST, "source deck.cir", "%de_DE.UTF-8", f"topo {command.replace('OUT', 'out')}",
                                "echo status $topo_status", env={**os.environ, "LOCPATH": str(self.folder)})
            self.assertEqual(echoed(text, "stdout status"), ["0"], text)
            self.assertEqual((self.folder / "result").read_text().split("\n", 1)[1], result)
