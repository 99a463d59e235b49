"""Runs the examples of a Markdown page: `pycon` and `console` blocks, and the files that titled blocks give."""

import doctest
import os
import re
import subprocess
from pathlib import Path

_BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ (.*\n(?:    .*\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)
_LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_examples(text, names, programs):
    """Run them in the current folder, with these Python names and this folder of programs. Returns their number."""
    count = 0
    for language, title, body in _BLOCK.findall(text):
        if title:
            Path(title).write_text(body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, "example", None, 0)
            result = doctest.DocTestRunner(verbose=False, optionflags=_LOOSELY).run(test, clear_globs=False)
            assert not result.failed
            names, count = test.globs, count + result.attempted
        elif language == "console":
            for command, shown in _COMMAND.findall(body):
                _run_command(command, shown, programs)
                count += 1
    return count


def _run_command(command, shown, programs):
    environment = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", "no_proxy": "127.0.0.1"}
    result = subprocess.run(
        command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    )
    assert result.returncode == 0, f"{command}\n{result.stdout}"
    assert not shown or doctest.OutputChecker().check_output(shown, result.stdout, _LOOSELY), result.stdout
