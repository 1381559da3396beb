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
