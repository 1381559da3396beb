"""Values many decades apart, against exact arithmetic.

Here ngspice itself loses digits, so it cannot be the judge. An answer must be right to 1e-8, or else
within a hundred times what rounding the matrix's entries does to it, which no solver can avoid.
"""
import collections
import math
import os
import random
from fractions import Fraction

from harness import METHODS, DeckTest, echoed, workloads

CIRCUITS = int(os.environ.get("NGTOPO_WIDE_CIRCUITS", 40))
DECADES = dict(r=(-3, 8), c=(-13, -3), l=(-10, 0), g=(-6, 0), e=(-2, 6))


def random_parts(draw):
    nodes = ["0", "out"] + [f"n{k}" for k in range(draw.randint(1, 5))]
    ends = [(node, draw.choice(nodes[:k])) for k, node in enumerate(nodes) if k > 0]
    ends += [tuple(draw.sample(nodes, 2)) for _ in range(draw.randint(1, 7))]
    parts = [("vin", ("in", "0"), 1.0)]
    for k, pair in enumerate([("in", draw.choice(nodes[1:]))] + ends):
        kind = draw.choice("rrcl" if k < len(nodes) else "rclge")
        value = float(f"{10 ** draw.uniform(*DECADES[kind]):.3g}")
        if kind == "e":
            parts.append((f"rs{k}", (f"m{k}", pair[1]), 10.0))
            pair = (pair[0], f"m{k}")
        parts.append((f"{kind}{k}", pair + (tuple(draw.sample(nodes, 2)) if kind in "ge" else ()), value))
    return parts


def solve_exactly(rows, rhs):
    """`rows` maps each equation to {unknown: coefficient}."""
    rows = {name: {**row, None: rhs.get(name, 0)} for name, row in rows.items()}
    pivots = []
    while rows:
        row = rows.pop(min(rows, key=lambda name: len(rows[name])))
        unknown = next(key for key, value in row.items() if key and value)
        pivots.append((unknown, row))
        for other in rows.values():
            factor = other.pop(unknown, 0) / row[unknown]
            for key, value in row.items() if factor else ():
                if key != unknown:
                    other[key] = other.get(key, 0) - factor * value
    x = {}
    for unknown, row in reversed(pivots):
        x[unknown] = (row[None] - sum(value * x[key] for key, value in row.items()
                                      if key and key != unknown and value)) / row[unknown]
    return x


def exact_output(parts, omega):
    """|v(out)|, and the first-order bound of its error when every stamp is rounded."""
    stamps = []
    for name, nodes, value in parts:
        ends, branch, value = nodes[:2], (name, "0"), Fraction(value)
        if name[0] in "vle":
            stamps += [(ends, branch, 1, 0), (branch, ends, 1, 0)]
        if name[0] != "v":
            stamps.append({"r": (ends, ends, 1 / value, 0), "c": (ends, ends, 0, omega * value),
                           "l": (branch, branch, 0, -omega * value), "g": (ends, nodes[2:], value, 0),
                           "e": (branch, nodes[2:], -value, 0)}[name[0]])
    entries = [(row, column, sign * other * Fraction(re), sign * other * Fraction(im))
               for rows, columns, re, im in stamps for row, sign in zip(rows, (1, -1))
               for column, other in zip(columns, (1, -1)) if "0" not in (row, column)]

    def solve(entries, source):
        matrix = collections.defaultdict(collections.Counter)
        for row, column, re, im in entries:
            matrix[row, 0].update({(column, 0): re, (column, 1): -im})
            matrix[row, 1].update({(column, 0): im, (column, 1): re})
        x = solve_exactly(matrix, {(source, 0): 1})
        return {name: math.hypot(x[name, 0], x[name, 1]) for name, _ in x}

    x = solve(entries, "vin")
    adjoint = solve([(column, row, re, im) for row, column, re, im in entries], "out")
    noise = 2 ** -53 * sum(adjoint[row] * math.hypot(re, im) * x[column] for row, column, re, im in entries)
    return x["out"], noise


class WideRanges(DeckTest):
    def test_random_circuits(self):
        judged = 0
        for seed in range(CIRCUITS):
            draw = random.Random(seed)
            parts = random_parts(draw)
            hertz = 10 ** draw.randint(0, 9)
            rules = " ".join(f"{name}=90%:uniform" for name, _, _ in draw.sample(parts, draw.randint(1, len(parts))))
            text = self.ngspice(workloads.netlist(parts), "".join(
                f"topo mc ac lin 1 {hertz} {hertz} v(out) {rules} runs=200 method={method} csv={method}\n"
                "echo status $topo_status\n" for method in METHODS))
            with self.subTest(seed):
                if echoed(text, "status") != ["0", "0"]:
                    self.assertIn("singular", text)
                    continue
                judged += 1
                # The sample on which the methods differ most is the likeliest to be wrong.
                rows = max(zip(*map(self.rows, METHODS)),
                           key=lambda pair: abs(pair[0]["out"] - pair[1]["out"]) / (pair[1]["out"] or 1))
                exact, noise = exact_output([(name, nodes, rows[0].get(name, value)) for name, nodes, value in parts[1:]]
                                            + [parts[0]], Fraction(2 * math.pi * hertz))
                for method, row in zip(METHODS, rows):
                    self.assertLessEqual(abs(row["out"] / row.get("vin", 1) - exact),
                                         max(1e-8 * exact, 100 * noise, 1e-25), f"{method}: {row}, exactly {exact}")
        self.assertGreater(judged, 0.9 * CIRCUITS)
