"""Runs the tests against one mutant at a time."""

import os
import re
import resource
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

# Left out: whole days of traffic and random runs, which are slow, and the tests of files and pages.
LEFT_OUT = ["worked_for_a_day", "careless", "advice::", "sheets::", "feeds::", "line_files::", "views::"]
MAX_MEMORY_BYTES = 4 << 30


@dataclass(frozen=True)
class Test:
    name: str
    seconds: float
    functions: frozenset[int]


class Suite:
    def __init__(self, executable: Path) -> None:
        self.executable = executable
        skips = [f"--skip={name}" for name in LEFT_OUT]
        listed = subprocess.check_output([executable, "--list", *skips], text=True)
        names = re.findall(r"^(\S+): test$", listed, re.MULTILINE)
        self.tests = sorted(map(self.trace, names), key=lambda test: test.seconds)
        # The test that caught one mutant of a function is likely to catch the next.
        self.catchers: defaultdict[int, list[Test]] = defaultdict(list)

    def trace(self, name: str) -> Test:
        command = [str(self.executable), "--exact", "--nocapture", name]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, env={**os.environ, "MUTANT_TRACE": "1"}, capture_output=True, text=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode:
            sys.exit(f"{name} fails with no mutant.")
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return Test(name, seconds, frozenset(map(int, re.findall(r"^reached (\d+)$", done.stderr, re.MULTILINE))))

    def catcher(self, mutant: int, tests: list[Test]) -> Test | None:
        """The first of `tests` that fails, hangs or runs out of memory."""

        # The limit is on processor time, so that a busy machine catches nothing.
        def limit() -> None:
            seconds = int(3 + 5 * sum(test.seconds for test in tests))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

        command = [str(self.executable), "--exact", "--test-threads=1", *(test.name for test in tests)]
        environment = {**os.environ, "MUTANT": str(mutant)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, preexec_fn=limit)
        if done.returncode == 0:
            return None
        last = re.findall(r"^test (\S+) \.\.\.", done.stdout, re.MULTILINE)[-1]
        return next(test for test in tests if test.name == last)

    def try_mutant(self, mutant: int, function: int, last_catcher: str | None) -> str | None:
        """The name of a test that catches it."""
        likely = self.catchers[function]
        others = [test for test in self.tests if function in test.functions and test not in likely]
        remembered = [test for test in self.tests if test.name == last_catcher]
        # The tests of one process run by name, so the quick ones get processes of their own.
        for batch in (remembered, likely, others[:10], others[10:40], others[40:100], others[100:]):
            if batch and (test := self.catcher(mutant, batch)):
                if test not in likely:
                    likely.append(test)
                return test.name
        return None
