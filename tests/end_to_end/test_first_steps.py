import subprocess
import sys
from pathlib import Path


def test_what_make_run_prints():
    """The fit is R survreg's; the plan is chi-square(0.9, 30)/2 = 20.128 rejectable MTBFs."""
    script = Path(__file__).parents[2] / "examples/first_steps.py"
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert "scale 26,297, shape 1.0584" in printed
    assert "20,128" in printed
