"""The GIL, Ctrl-C and fork. Whatever could hang runs in a process of its own."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="they need signals and fork")

PRELUDE = """
import collections, os, signal, threading, time
from parsewood import Grammar, Limits, Parser

grammar, limits = Grammar("S -> S S S | S S | 'b'"), Limits(timeout=None, max_memory=4 << 30)
fast, slow = Parser(grammar, limits=limits), Parser(grammar, stack="tomita", limits=limits)
words = ["b"] * 5000
"""


def run(script):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize(
    "endless",
    [
        "slow.parse(words)",
        "slow.recognize(words)",
        "slow.diagnose(words)",
        "slow.count_many([words] * 100)",
        "session.feed(words)",
        "forest.count()",
        "collections.deque(fast.parse(words[:50]), 0)",
        "collections.deque(grammar.sentences(seed=1, max_words=3), 0)",
    ],
)
def test_ctrl_c_stops_the_work_and_nothing_else(endless):
    # The signal comes from a Python thread, which can only run if the work releases the GIL.
    script = f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        session, forest = slow.session(), fast.parse(words[:900])
        session.feed("b b")
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {endless}
        except KeyboardInterrupt:
            print(session.feed("b"), session.finish().count(), forest.is_infinite())
    """
    assert run(script) == "True 3 False\n"


def test_a_handler_that_raises_nothing_lets_the_work_go_on():
    script = """
        calls = []
        def handler(*_):
            calls.append(1)
            if len(calls) == 3:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise ZeroDivisionError
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
        try:
            slow.parse(words)
        except ZeroDivisionError:
            print(len(calls))
    """
    assert run(script) == "3\n"


def test_a_batch_works_after_fork():
    script = """
        sentences = [words[:4]] * 50
        before = fast.count_many(sentences)
        if (child := os.fork()) == 0:
            os._exit(0 if fast.count_many(sentences) == before else 1)
        print(before[0], os.waitpid(child, 0)[1])
    """
    assert run(script) == "10 0\n"


def test_python_can_exit_under_a_working_thread():
    script = """
        threading.Thread(target=slow.parse, args=[words], daemon=True).start()
        time.sleep(0.3)
        print("bye")
    """
    assert run(script) == "bye\n"


def test_threads_share_a_parser(catalan):
    with ThreadPoolExecutor(8) as pool:
        counts = list(pool.map(lambda n: catalan.parse(["b"] * n).count(), [3, 4, 5, 6] * 50))
    assert counts == [2, 5, 14, 42] * 50
