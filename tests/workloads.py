"""Benchmark circuits, as lists of (name, nodes, value). The output node is "out"."""
import itertools
import math
import random


def active_filter():
    """Eighth-order Butterworth low-pass at 10 kHz: four Sallen-Key stages, 16 parts rf* and cf*."""
    taps = ["in", "s1", "s2", "s3", "out"]
    parts = [("vin", ("in", "0"), 1.0)]
    unit = 1 / (2 * math.pi * 10e3 * 10e3)
    for stage, (source, sink) in enumerate(zip(taps, taps[1:])):
        damping = math.cos(math.pi * (stage + 0.5) / 8)
        mid, plus, pole, buffer = (f"{node}{stage}" for node in ("mid", "plus", "pole", "buf"))
        parts += [
            (f"rf{stage}a", (source, mid), 10e3),
            (f"rf{stage}b", (mid, plus), 10e3),
            (f"cf{stage}a", (mid, sink), unit / damping),
            (f"cf{stage}b", (plus, "0"), unit * damping),
            # An op-amp with a gain of 1e5, 10 MHz and 50 ohms.
            (f"gop{stage}", ("0", pole, plus, sink), 1e-3),
            (f"rop{stage}", (pole, "0"), 100e6),
            (f"cop{stage}", (pole, "0"), 15.9e-12),
            (f"eop{stage}", (buffer, "0", pole, "0"), 1.0),
            (f"rout{stage}", (buffer, sink), 50.0),
        ]
    return parts


def grid(side, out):
    """The node names of a square grid by place, and its pairs of neighbours."""
    names = {place: "out" if place == out else "n%d_%d" % place
             for place in itertools.product(range(side), repeat=2)}
    links = [(names[row, column], names[there])
             for row, column in names
             for there in ((row, column + 1), (row + 1, column)) if there in names]
    return names, links


def plane(side):
    """An RLC power plane with 16 decoupling branches, whose 32 parts are rd* and cd*."""
    names, links = grid(side, (side // 2, side // 2))
    parts = [("vreg", ("supply", "0"), 0.0), ("rreg", ("supply", names[0, 0]), 5e-3),
             ("iload", ("out", "0"), 1.0)]
    parts += [(f"cp{k}", (name, "0"), 2e-12) for k, name in enumerate(names.values())]
    for k, (a, b) in enumerate(links):
        parts += [(f"rp{k}", (a, f"m{k}"), 1e-3), (f"lp{k}", (f"m{k}", b), 100e-12)]
    for k, site in enumerate(random.Random(7).sample(sorted(names.values()), 16)):
        parts += [(f"rd{k}", (site, f"esr{k}"), 10e-3), (f"ld{k}", (f"esr{k}", f"esl{k}"), 0.5e-9),
                  (f"cd{k}", (f"esl{k}", "0"), 100e-9 * 10 ** (k % 3))]
    return parts


def mesh(side):
    """A resistor mesh, in which 28 resistors rv* join every pair of 8 nodes."""
    names, links = grid(side, (side - 1, side - 1))
    draw = random.Random(7)
    parts = [("vin", (names[0, 0], "0"), 1.0), ("rload", ("out", "0"), 10.0)]
    parts += [(f"rm{k}", link, round(draw.uniform(1, 2), 4)) for k, link in enumerate(links)]
    taps = draw.sample(sorted(set(names.values()) - {"out", names[0, 0]}), 8)
    return parts + [(f"rv{k}", pair, 10.0) for k, pair in enumerate(itertools.combinations(taps, 2))]


def netlist(parts):
    """Sources get their value for both DC and AC."""
    return "".join(
        f"{name} {' '.join(nodes)} " + (f"dc {value!r} ac {value!r}" if name[0] in "vi" else repr(value)) + "\n"
        for name, nodes, value in parts)


def coils(side):
    """A planar net whose every edge is a chain of four R-L pairs."""
    names, links = grid(side, (side - 1, side - 1))
    parts = [("vin", ("in", "0"), 1.0), ("rs", ("in", "out"), 1.0)]
    for k, link in enumerate(links):
        chain = ["0" if link[0] == names[0, 0] else link[0], *(f"m{k}_{step}" for step in range(7)), link[1]]
        parts += [(f"{'rl'[step % 2]}{k}_{step}", (chain[step], chain[step + 1]), (50e-3, 1e-9)[step % 2])
                  for step in range(8)]
    return parts


def ladder(sections):
    """An RC ladder."""
    taps = ["in", *(f"n{k}" for k in range(1, sections)), "out"]
    parts = [("vin", ("in", "0"), 1.0)]
    for k in range(1, sections + 1):
        parts += [(f"r{k}", (taps[k - 1], taps[k]), 1e3), (f"c{k}", (taps[k], "0"), 1e-9)]
    return parts


def random_circuit(seed, most_nodes=9, most_extras=14):
    """A solvable circuit with every linear element, whose corners lie near 1 kHz."""
    draw = random.Random(seed)
    nodes = ["0", "out", *(f"n{k}" for k in range(draw.randrange(most_nodes - 1)))]

    def value(scale):
        return scale * draw.uniform(0.3, 3)

    parts = [("vin", ("in", "0"), 1.0), ("rin", ("in", "out"), value(1e3))]
    parts += [(f"rt{k}", (nodes[k], draw.choice(nodes[:k])), value(1e3)) for k in range(1, len(nodes))]
    scales = {"r": 1e3, "c": 1e-7, "l": 0.1, "v": 1, "i": 1e-3, "e": 0.1, "f": 0.1, "g": 1e-4, "h": 100}
    for k in range(draw.randrange(most_extras)):
        kind, ends = draw.choice("rcclllviefgh"), draw.sample(nodes, 2)
        if kind in "lveh":
            parts.append((f"rs{k}", (f"s{k}", ends[1]), value(300)))
            ends[1] = f"s{k}"
        coils_so_far = [name for name, _, _ in parts if name[0] == "l"]
        control = draw.sample(nodes, 2) if kind in "eg" else [
            draw.choice([name for name, _, _ in parts if name[0] == "v"])] if kind in "fh" else []
        parts.append((f"{kind}{k}", (*ends, *control), value(scales[kind])))
        if kind == "l" and coils_so_far and draw.random() < 0.5:
            parts.append((f"k{k}", (f"l{k}", coils_so_far[-1]), draw.uniform(-0.4, 0.4)))
    return parts


# Two bipolar stages and a follower, with 16 parts r* and c*.
AMPLIFIER = """vcc vcc 0 12
vin in 0 dc 0 ac 1 sin(0 5m 10k)
rs in s 600
ci s b1 1u
r1 vcc b1 100k
r2 b1 0 18k
rc1 vcc c1 6.8k
re1 e1 0 1k
q1 c1 b1 e1 qn
cc c1 b2 470n
r3 vcc b2 68k
r4 b2 0 15k
rc2 vcc c2 3.9k
re2 e2 f 100
re3 f 0 820
ce f 0 47u
q2 c2 b2 e2 qn
q3 vcc c2 e3 qn
re4 e3 0 2.2k
co e3 out 10u
rl out 0 10k
.model qn npn is=1e-14 bf=200 vaf=80 rb=50 cje=10p cjc=4p tf=0.3n
"""


def resistors(links, value=1.0):
    return [(f"r{k + 1}", (str(a), str(b)), value) for k, (a, b) in enumerate(links)]


def square(side):
    """A grid of resistors, driven between two corners."""
    names, links = grid(side, (side - 1, side - 1))
    return [("iin", ("0", "out"), 1.0)] + resistors([["0" if node == names[0, 0] else node for node in link] for link in links])


def web(seed, nodes=12, edges=22):
    """A random network of resistors, in which the nodes 1 to 4 are terminals and the others have three edges or more."""
    draw = random.Random(seed)
    while True:
        links = draw.sample(list(itertools.combinations(range(1, nodes + 1), 2)), edges)
        ends = list(itertools.chain(*links))
        if all(ends.count(node) >= (3 if node > 4 else 1) for node in range(1, nodes + 1)):
            return resistors(links)
