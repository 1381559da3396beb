"""The ngtopo program, the installation and the packages."""
import os
import shutil

from harness import BUILD, DIVIDER, PROGRAM, ROOT, DeckTest, deck, printed


class Program(DeckTest):
    def setUp(self):
        super().setUp()
        (self.folder / "plain.cir").write_text(f"divider\n{DIVIDER}.end\n")

    def test_it_gives_the_plugins_samples(self):
        self.execute(PROGRAM, "mc", "plain.cir", "ac", "dec", "2", "1", "1k", "v(out)", "r*=5%", "runs=20",
                     "csv=$Odd {Name}.csv")
        self.assertEqual(self.rows("$Odd {Name}.csv"), self.mc(DIVIDER, "ac dec 2 1 1k v(out) r*=5% runs=20"))

    def test_a_deck_elsewhere_with_includes_and_a_control_block(self):
        (self.folder / "Sub Folder").mkdir()
        (self.folder / "Sub Folder/parts.lib").write_text(f".lib typical\n{DIVIDER}.endl\n")
        (self.folder / "Sub Folder/top.cir").write_bytes(
            b"\r\n.lib parts.lib typical\r\n.include /gone/ngtopo.inc\r\n.control\r\nalter r1=9k\r\nshell touch ran\r\nquit 7\r\n.endc\r\n")
        text = self.execute(PROGRAM, "mc", "Sub Folder/top.cir", "op", "v(out)", "r1=0%", "csv=runs.csv")
        self.assertIn("is not run", text)
        self.assertEqual(self.rows()[0]["out"], 7.5)
        self.assertEqual(list(self.folder.rglob("ran")), [])

    def test_files_are_found_where_ngspice_finds_them(self):
        """With ngbehavior=lta, 4k7 is 4700 and otherwise 4000."""
        for folder in ("decks", "home", "user"):
            (self.folder / folder).mkdir()
        (self.folder / "decks/top.cir").write_text(
            "top\nv1 in 0 1\n.include 'top part.inc'\n.inc parts.lib ; more\n"
            ".control\nop\nset numdgt=17\nprint out\nquit 0\n.endc\n")
        (self.folder / "decks/top part.inc").write_text("r1 in out 1k\nr2 out 0 4k7\n")
        (self.folder / "decks/parts.lib").write_text("r3 out 0 9k\n")
        environment = {**os.environ, "HOME": str(self.folder / "home"), "SPICE_USERINIT_DIR": "user"}
        answers = []
        for name, text in (("decks/parts.lib", "r3 out 0 8k"),
                           ("top part.inc", "r1 in out 2k\nr2 out 0 4k7"),
                           ("home/.spiceinit", "set ngbehavior=lta"),
                           (".spiceinit", "set ngbehavior=a"),
                           ("user/.spiceinit", "set ngbehavior=lta")):
            (self.folder / name).write_text(text + "\n")
            answers += printed(self.execute("ngspice", "-b", "decks/top.cir", env=environment), "out")
            self.execute(PROGRAM, "mc", "decks/top.cir", "op", "v(out)", "r1=0%", "csv=runs.csv", env=environment)
            self.assert_close(self.rows()[0]["out"], answers[-1])
        self.assertEqual(len(set(answers)), 3)

    def test_a_start_up_file_beside_the_deck_is_named_and_not_run(self):
        (self.folder / "theirs").mkdir()
        (self.folder / "theirs/.spiceinit").write_text("shell touch ran\n")
        shutil.copy(self.folder / "plain.cir", self.folder / "theirs")
        self.assertIn("theirs/.spiceinit is not run", self.execute(PROGRAM, "check", "theirs/plain.cir"))
        self.assertEqual(list(self.folder.rglob("ran")), [])

    def test_no_command_is_run_wherever_it_stands(self):
        block = ".control\npre_shell touch ran\nshell touch ran\n.endc\n"
        (self.folder / "inner").mkdir()
        (self.folder / "inner/block.inc").write_text(block)
        (self.folder / "inner/outer.inc").write_text(".include block.inc\n")
        (self.folder / "inner/kit.lib").write_text(f".lib a\n.lib kit.lib b\n.endl\n.lib b\n{block}.endl\n")
        for title, lines in (("t", ".include inner/outer.inc"), ("t", ".lib inner/kit.lib a"), ("t", block.replace("l\n", "led\n", 1)),
                             ("t", " *#shell touch ran"), ("t", "=#shell touch ran"), ("t", "*#echo `touch ran`"),
                             ("*ng_script", ".control\nshell touch ran")):
            with self.subTest(lines):
                (self.folder / "deck.cir").write_text(f"{title}\n{DIVIDER}{lines}\n")
                self.assertIn("check: passed", self.execute(PROGRAM, "check", "deck.cir"))
                self.assertEqual(list(self.folder.rglob("ran")), [])

    def test_the_source_path_is_searched(self):
        (self.folder / "models").mkdir()
        (self.folder / "models/parts.inc").write_text(DIVIDER)
        (self.folder / ".spiceinit").write_text("set sourcepath = ( . models )\n")
        (self.folder / "deck.cir").write_text("t\n.include parts.inc\n")
        self.assertIn("check: passed", self.execute(PROGRAM, "check", "deck.cir"))

    def test_data_on_standard_output_is_alone_there(self):
        text = self.execute("sh", "-c", '"$0" mc plain.cir op "v(out)" r1=0% runs=2 csv=/dev/stdout 2>report', PROGRAM)
        self.assertEqual(text, "run,r1,out\n1,1000,7.5\n2,1000,7.5\n")

    def test_exit_statuses(self):
        (self.folder / "floating.cir").write_text(f"floating\n{DIVIDER}c2 out loose 1n\n")
        (self.folder / "broken.cir").write_text(f"broken\n{DIVIDER}x1 out missing\n")
        (self.folder / "binary.cir").write_bytes(b"PK\3\4\0\0\0")
        (self.folder / "lost.cir").write_text("lost\n.include gone.lib\n")
        (self.folder / "loop.cir").write_text("* loop\n.include loop.cir\n")
        run = ("op", "v(out)", "r1=1%")
        for arguments, status, message in (
                (("tol", "plain.cir", "r*=1%"), 0, "2 parts"),
                (("help", "mc"), 0, "verify=K"),
                (("--help",), 0, "usage:"),
                (("--version",), 0, "ngtopo 0."),
                (("mc", "floating.cir", *run), 1, "loose"),
                (("mc", "plain.cir", "op", "v(no)", "r1=1%"), 2, "no node 'no'"),
                (("mc", "absent.cir", *run), 2, "cannot read absent.cir"),
                (("mc", ".", *run), 2, "Is a directory"),
                (("mc", "binary.cir", *run), 2, "not text"),
                (("check", "lost.cir"), 2, "lost.cir, line 2: cannot find gone.lib"),
                (("check", "loop.cir"), 2, "no end to including loop.cir"),
                (("mc", "broken.cir", *run), 2, "missing"),
                (("dance", "plain.cir"), 2, "no verb 'dance'"),
                ((), 2, "usage:")):
            with self.subTest(arguments):
                self.assertIn(message, self.execute(PROGRAM, *arguments, status=status))


class Installation(DeckTest):
    def test_it_runs_without_the_checkout(self):
        prefix = self.folder / "My Tools"
        self.make("install", f"prefix={prefix}")
        include = prefix / "share/ngtopo/ngtopo.inc"
        for file in (include, prefix / "bin/ngtopo"):
            self.assertNotIn(f"{BUILD}/lib".encode(), file.read_bytes())
        (self.folder / "deck.cir").write_text(
            deck(f'.include "{include}"\n{DIVIDER}', "topo mc op v(out) r1=1%\nprint out_nom", include=False))
        self.assertEqual(printed(self.execute("ngspice", "-b", "deck.cir"), "out_nom"), [7.5])

        moved = shutil.move(prefix, self.folder / "moved")
        (self.folder / "plain.cir").write_text(f"divider\n{DIVIDER}")
        self.assertIn("7.5", self.execute(moved / "bin/ngtopo", "mc", "plain.cir", "op", "v(out)", "r1=1%"))

    def make(self, *words):
        return self.execute("make", "-C", ROOT, f"BUILD={os.path.relpath(BUILD, ROOT)}", *words)

    def test_uninstall_leaves_no_file(self):
        self.make("install", f"prefix={self.folder}/p")
        self.assertTrue((self.folder / "p/share/man/man1/ngtopo.1").is_file())
        self.make("uninstall", f"prefix={self.folder}/p")
        self.assertEqual([path for path in self.folder.rglob("*") if not path.is_dir()], [])

    def test_the_tarball_has_all_that_an_installation_takes(self):
        self.make("dist")
        self.execute("tar", "--strip-components=1", "-xf", max(BUILD.glob("ngtopo-*.tar.gz"), key=os.path.getmtime))
        self.execute("./configure", "-q", "CFLAGS=-O0")
        self.execute("make", "-j2", "install", f"prefix={self.folder}/p", env={**os.environ, "MAKEFLAGS": ""})
        shutil.rmtree(self.folder / "build")
        self.assertIn("1000 runs", self.execute("p/bin/ngtopo", "mc", "netlists/shards.cir", "op", "v(out)", "r1=1%"))

    def test_the_package_puts_the_include_on_the_source_path(self):
        self.make("deb")
        self.execute("dpkg-deb", "-x", max(BUILD.glob("ngtopo_*.deb"), key=os.path.getmtime), "root")
        self.assertIn("/usr/lib/ngtopo/ngtopo.cm", (self.folder / "root/usr/share/ngspice/scripts/ngtopo.inc").read_text())
        self.assertIn("check: passed", self.execute("root/usr/bin/ngtopo", "check", ROOT / "netlists/filter.cir"))
