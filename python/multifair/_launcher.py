"""Locates the programs in the wheel, and implements the two console scripts."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

from ._errors import Error

HOME = Path(__file__).resolve().parent / "_home"


def get_launcher_command() -> list[str]:
    """Returns the command that runs multifair: a script that locates and configures Java."""
    override = os.environ.get("MULTIFAIR_LAUNCHER")
    if override:
        return [override]
    if not HOME.is_dir():
        raise Error("this copy has no jars; install it with pip, or set MULTIFAIR_LAUNCHER")
    if os.name == "nt":
        return [str(HOME / "bin/multifair.cmd")]
    return ["/bin/sh", str(HOME / "bin/multifair")]


def get_verifier_command(arguments: list[str]) -> list[str]:
    """Returns the command that runs the verifier for `arguments`: a hunt's directory, or a file.

    The verifier is the wheel's, or else the checkout's.
    """
    home = HOME if HOME.is_dir() else HOME.parents[2]
    script = "verify_hunt.py" if any(map(os.path.isdir, arguments)) else "verify.py"
    return [sys.executable, str(home / "verifier" / script)]


def run_command() -> NoReturn:
    _exec_program(get_launcher_command())


def run_verifier() -> NoReturn:
    _exec_program(get_verifier_command(sys.argv[1:]))


def _exec_program(program: list[str]) -> NoReturn:
    command = program + sys.argv[1:]
    if os.name == "nt":  # On Windows, exec does not wait for the program.
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
