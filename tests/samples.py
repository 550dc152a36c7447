"""A small file in each format, with the function that it stands for."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple


class Sample(NamedTuple):
    suffix: str
    maximise: tuple[bool, ...]
    text: str
    objectives: Callable
    feasible: Callable = lambda a, b, c: True
    options: Mapping = MappingProxyType({})  # What `read` must be told.


def _knapsack(number, capacity, *items):
    lines = [f" item {i}:\n  weight: +{w}\n  profit: +{p}\n" for i, (w, p) in enumerate(items, 1)]
    return f"=\nknapsack {number}:\n capacity: +{capacity}\n" + "".join(lines)


SAMPLES = {
    "rmnk": Sample(
        ".dat",
        (True, True),
        "c comment\np rMNK 0 2 3 0\np links\n0 2\n1 1\n2 0\n"
        "p tables\n0 0\n3 0.3\n0 0\n6 0.6\n0 1.5\n9 1.5\n",
        lambda a, b, c: (a + 2 * b + 3 * c, 0.1 * c + 0.2 * b + 0.5),
    ),
    "mubqp": Sample(
        ".dat",
        (True, True),
        "c comment\np MUBQP 0 2 3 0.8\np matrices\n1 0\n2 0\n0 5\n3 0\n0 -1\n0 0\n0 0\n0 0\n4 7\n",
        lambda a, b, c: (a + 5 * a * b + 4 * c, 5 * a * c - b + 7 * c),
    ),
    "gset": Sample(
        ".txt", (True,), "3 2\n1 2 5\n2 3 -1\n", lambda a, b, c: (5 * (a != b) - (b != c),)
    ),
    "nodelink": Sample(
        ".json",
        (True,),
        '{"nodes": [{"id": 2}, {"id": 0}, {"id": 1}],\n"links": [\n'
        '{"source": 0, "target": 1, "weight": -0.5},\n{"source": 2, "target": 1}\n]}\n',
        lambda a, b, c: (-0.5 * (a != b) + (b != c),),
    ),
    "qubo": Sample(
        ".qubo",
        (False,),
        "c comment\np qubo 0 3 1 2\n0 0 3.4\nc couplers\n0 1 -2\n1 2 4\n",
        lambda a, b, c: (3.4 * a - 2 * a * b + 4 * b * c,),
    ),
    "orlib": Sample(
        ".txt", (True,), "1\n3 2\n1 3 5\n2 2 -4\n", lambda a, b, c: (10 * a * c - 4 * b,)
    ),
    "biqmac": Sample(
        ".sparse", (False,), "3 2\n1 3 5\n2 2 -4\n", lambda a, b, c: (10 * a * c - 4 * b,)
    ),
    "mqlib": Sample(
        ".txt",
        (True,),
        "# comment\n3 3\n1 1 7\n3 1 5\n2 2 -4\n",
        lambda a, b, c: (7 * a + 10 * a * c - 4 * b,),
        options={"format": "mqlib"},
    ),
    "cnf": Sample(
        ".cnf",
        (False,),
        "c comment\nc p cnf 9 9\np cnf 3 4\n1 -2\n3 0 2 2 0\n1 -1 0\n-3 0\n",
        lambda a, b, c: ((not a and b and not c) + (not b) + c,),
    ),
    "wcnf": Sample(
        ".wcnf",
        (False,),
        "c comment\np wcnf 3 3 10\n10 1 2 0\n4 -1 0\n3 -2 3 0\n",
        lambda a, b, c: (4 * a + 3 * b * (not c),),
        lambda a, b, c: a or b,
    ),
    "wcnf 2022": Sample(
        ".wcnf",
        (False,),
        "c comment\n4 -1 0\nh 1 2 0\n0 1 0\n3 -2 3 0\n",
        lambda a, b, c: (4 * a + 3 * b * (not c),),
        lambda a, b, c: a or b,
    ),
    "mcnf": Sample(
        ".mcnf",
        (False, False),
        "c comment\nh 1 -3 0\no1 2 -1 0\no 2 5 1 2 0\n",
        lambda a, b, c: (2 * a, 5 * (not a and not b)),
        lambda a, b, c: a or not c,
    ),
    "opb": Sample(
        ".opb",
        (False, True),
        "* #variable= 2 #constraint= 2\nmin: +2 x1 -3 ~x2 x3;\nmax: 1 x2 ;\n"
        "+1 x1 +2 x2 ~x3 >=1;\n1 x1 1 x2 1 x3 <= 2 ;\n",
        lambda a, b, c: (2 * a - 3 * (not b) * c, b),
        lambda a, b, c: a + 2 * b * (not c) >= 1 and a + b + c <= 2,
    ),
    "opb with names": Sample(
        ".opb",
        (False,),
        "* comment\nmin: +2 a -3 ~b_1 c[2];\n+1 a +4 b_1 >= 1;\n",
        lambda a, b, c: (2 * a - 3 * (not b) * c,),
        lambda a, b, c: a or b,
    ),
    "lp": Sample(
        ".lp",
        (True,),
        "\\ comment\nMaximize\n gain: 2 a - b[1] + 0 c + [ 4 a * c - b[1] ^ 2 ] / 2\n + 5\n"
        "Subject To\n first: a + 2 b[1] >= 1\n -1 <= a - [ 4 b[1] * c ] <= 4\n"
        "Bounds\n 0 <= c <= 1\nBinaries\n a b[1]\nGenerals\n c\nEnd\n",
        lambda a, b, c: (2 * a - 1.5 * b + 2 * a * c + 5,),
        lambda a, b, c: (a or b) and not (b and c),
    ),
    "lp with several objectives": Sample(
        ".lp",
        (False, True),
        "Minimize multi-objectives\n one: Priority=2 Weight=1 AbsTol=0 RelTol=0\n  a + 4 b\n"
        " two: Priority=1 Weight=-1\n  - c + 3 Constant\nSubject To\n r: a + b + c + Rgr = 2\n"
        "Bounds\n Rgr <= 1\n Constant = 1\nBinaries\n a b c\nEnd\n",
        lambda a, b, c: (a + 4 * b, 3 - c),
        lambda a, b, c: 1 <= a + b + c <= 2,
    ),
    "mps": Sample(
        ".mop",
        (True, True),
        "* comment\nNAME test\nOBJSENSE\n MAX\nROWS\n N one\n L limit\n N two\nCOLUMNS\n"
        " M 'MARKER' 'INTORG'\n a one 2 limit 1\n b two -4 limit 1\n M 'MARKER' 'INTEND'\n"
        " c limit 1\nRHS\n R limit 2 two 5\nRANGES\n S limit 1\n"
        "BOUNDS\n UP B a 1\n UP B b 1\n BV B c\nQUADOBJ\n a c 3\n b b 5\nENDATA\n",
        lambda a, b, c: (2 * a + 3 * a * c + 2.5 * b, -4 * b - 5),
        lambda a, b, c: 1 <= a + b + c <= 2,
    ),
    "knapsack": Sample(
        ".2",
        (True, True),
        "knapsack problem specification (2 knapsacks, 3 items)\n"
        + _knapsack(1, 5.5, (2, 1), (3, 2), (4, 3))
        + _knapsack(2, 4, (1, 6), (4, 5), (1, 4)),
        lambda a, b, c: (a + 2 * b + 3 * c, 6 * a + 5 * b + 4 * c),
        lambda a, b, c: 2 * a + 3 * b + 4 * c <= 5.5 and a + 4 * b + c <= 4,
    ),
}
