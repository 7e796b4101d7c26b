"""The command line. Exit status: 0 all pass, 1 a check does not, 2 bad input, 3 a fault of ours."""

import io
import os
import sys
import traceback
from collections.abc import Sequence

import click

from csmstudio.cli.commands import commands
from csmstudio.errors import InputError
from csmstudio.version import VERSION


def main(arguments: Sequence[str] | None = None) -> None:
    # The matrices are small, and run faster on one thread.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = commands.main(arguments, "csmstudio", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = 2
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        status = 2
    except click.Abort:
        status = 130
    except Exception:
        click.echo(f"CSM Studio {VERSION} has a fault; please report this:\n{traceback.format_exc()}", err=True)
        status = 3
    sys.exit(status)
