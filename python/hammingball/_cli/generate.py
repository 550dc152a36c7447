"""hammingball generate"""

import argparse

from hammingball._cli import common
from hammingball._formats import WRITERS, specs, write
from hammingball._io.files import check_writable
from hammingball._system import STANDARD_OUTPUT


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser("generate", help="write a random instance to a file")
    parser.add_argument(
        "spec",
        metavar="SPEC",
        help=f"such as mnk:n=1000,k=3,seed=1 ({', '.join(specs.GENERATORS)})",
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".npz, .opb or .mps, or else rMNK text",
    )
    parser.add_argument("--format", choices=WRITERS, help="instead of going by the name")
    parser.set_defaults(run=generate)


def generate(arguments: argparse.Namespace) -> int:
    path = STANDARD_OUTPUT if arguments.output == "-" else arguments.output
    check_writable(path)
    write(specs.generate(arguments.spec), path, format=arguments.format)
    return 0
