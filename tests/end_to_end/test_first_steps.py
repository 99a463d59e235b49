import subprocess
import sys
from pathlib import Path


def test_what_make_run_prints():
    """The fit is R survreg's; the plan is chi-square(0.9, 30)/2 = 20.128 rejectable MTBFs."""
    script = Path(__file__).parents[2] / "examples/first_steps.py"
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert "The B10 life is 3,137 h" in printed and "26,297 h" in printed
    assert "Run 10 units, replacing each that fails, for 2,012.81 h" in printed
    assert len(printed.splitlines()) <= 50
