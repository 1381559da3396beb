"""The examples in netlists/, the README and docs/."""
import os
import re
import shutil

from harness import BUILD, ROOT, DeckTest, echoed

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    """Each block, with its page and the text above it."""
    for page in PAGES:
        text = page.read_text()
        for block in re.finditer(rf"(?ms)^```{language}\n(.*?)^```", text):
            yield page, text[:block.start()], block[1]


class Examples(DeckTest):
    def setUp(self):
        super().setUp()
        shutil.copy(BUILD / "share/ngtopo/ngtopo.inc", self.folder)

    def test_every_netlist_runs(self):
        examples = sorted((ROOT / "netlists").glob("*.cir"))
        for example in examples:
            with self.subTest(example.name):
                text = self.execute("ngspice", "-b", example)
                self.assertRegex(text, r"(?m)^topo \w+:")
                for difference in re.findall(r"difference is (\S+)", text):
                    self.assertLess(float(difference), 1e-8)
                self.assertNotIn("Error", text)

    def test_every_verb_has_an_example_and_a_page(self):
        verbs = set(re.findall(r"(?m)^ +(\w+) ", self.execute(BUILD / "bin/ngtopo", "help"))) - {"help"}
        self.assertGreaterEqual(len(verbs), 13)
        for texts in ([path.read_text() for path in (ROOT / "netlists").glob("*.cir")], [block for _, _, block in blocks("")]):
            self.assertEqual(verbs - set(re.findall(r"(?m)^topo (\w+)", "\n".join(texts))), set())

    def test_spice_blocks_run_on_the_example_named_above_them(self):
        commands_run = 0
        for page, above, block in blocks("spice"):
            with self.subTest(page=page.name, block=block):
                example = ["netlists/filter.cir", *re.findall(r"netlists/\S+\.cir", above)][-1]
                circuit = (ROOT / example).read_text().split("\n", 1)[1].split(".control")[0]
                block = re.sub(r"\S*/share/ngtopo/(\S+)", lambda match: f'"{BUILD}/share/ngtopo/{match[1]}"', block)
                lines = re.sub(r"(?m)^(plot|\.control|\.endc).*\n", "", block).splitlines(keepends=True)
                cards = [line for line in lines if line[0] in ".x"]
                commands = [line + "echo status $topo_status\n" * line.startswith("topo") for line in lines if line not in cards]
                text = self.ngspice(circuit + "".join(cards), "".join(commands), include=False)
                self.assertEqual(echoed(text, "status"), ["0"] * sum(line.startswith("topo") for line in lines), text)
                self.assertNotIn("error", text.lower(), "PySpice would raise an exception")
                commands_run += len(commands)
        self.assertGreater(commands_run, 20)

    def test_shell_blocks_run(self):
        """Those that build and install are the business of test_program."""
        (self.folder / "netlists").symlink_to(ROOT / "netlists")
        scripts = [block for _, _, block in blocks("sh") if block.startswith("ngtopo")]
        self.assertGreaterEqual(len(scripts), 3)
        for script in scripts:
            with self.subTest(script):
                self.execute("sh", "-ec", script, env={**os.environ, "PATH": f"{BUILD}/bin:{os.environ['PATH']}"})

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\(([\w./]*)#?([\w-]*)\)", page.read_text()):
                with self.subTest(page=page.name, name=name, anchor=anchor):
                    text = (page.parent / (name or page.name)).read_text()
                    self.assertIn(anchor, ["", *(title.lower().replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", text))])
