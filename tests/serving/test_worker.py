import subprocess
import sys

# A calculation that is cancelled while it imports a slow library, and then runs on without end.
_SCRIPT = """
import multiprocessing, sys, threading, time
from lifetest_server.serving import worker

def calculate(path, payload):
    import slow_library
    while True:
        time.sleep(0.01)

def server():
    jobs.recv()
    jobs.send((1, "any"))
    jobs.send_bytes(b"")
    while "slow_library" not in sys.modules:
        time.sleep(0.01)
    control.send(1)
    print(type(jobs.recv()).__name__, "slow_library" in sys.modules, flush=True)
    control.close()

worker._load, worker.routing.calculate = lambda: None, calculate
(jobs, their_jobs), (their_control, control) = multiprocessing.Pipe(), multiprocessing.Pipe(duplex=False)
threading.Thread(target=server).start()
worker.work(their_jobs, their_control, "info")
"""


def test_a_cancel_lets_an_import_finish(tmp_path):
    (tmp_path / "slow_library.py").write_text("import time\nfor _ in range(50):\n    time.sleep(0.01)\n")
    ran = subprocess.run([sys.executable, "-c", _SCRIPT], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert ran.stdout.split() == ["CancelledError", "True"], ran.stderr
