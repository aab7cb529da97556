"""Mutation testing of the rules. It fails if a mutant of a safety check survives with no reason in equivalent.txt."""

import argparse
import json
import os
import re
import subprocess
import sys
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

from build import build
from trial import Suite
from weave import Mutant, function_numbers, read_mutants

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "mutants"
RESULTS = WORK / "results.json"
NOT_CAUGHT = ("unviable", "constant", "survived")


def lines_of(name: str) -> list[str]:
    return [line for line in (HERE / name).read_text().splitlines() if line and not line.startswith("#")]


def is_safety_check(mutant: Mutant, patterns: list[str]) -> bool:
    place = f"{mutant.file.removeprefix('rules/src/')} {mutant.function}"
    matching = [pattern for pattern in patterns if fnmatch(place, pattern.removeprefix("!"))]
    return bool(matching) and not matching[-1].startswith("!")


def try_all(mutants: list[Mutant], chosen: list[Mutant], results: dict[str, str]) -> None:
    """Each result is the test that caught the mutant, or one of NOT_CAUGHT."""
    functions = function_numbers(mutants)
    executable, viable = build(ROOT, WORK / "tree", [mutant for mutant in chosen if mutant.body], functions)
    suite = Suite(executable)
    print(f"{len(viable)} mutants, {len(suite.tests)} tests of {sum(test.seconds for test in suite.tests):.1f} s.")
    results.update((mutant.name, "unviable" if mutant.body else "constant") for mutant in set(chosen) - set(viable))
    for done, mutant in enumerate(viable, 1):
        catcher = suite.try_mutant(mutant.number, functions[mutant.number], results.get(mutant.name))
        results[mutant.name] = catcher or "survived"
        RESULTS.write_text(json.dumps(results, indent=0))
        if not catcher:
            print(f"{done}/{len(viable)} line {mutant.line}: {mutant.name}", flush=True)


def report(title: str, mutants: list[Mutant], results: dict[str, str], equivalent: set[str]) -> None:
    def outcome(mutant: Mutant) -> str:
        result = results.get(mutant.name, "not tried")
        if result == "survived" and mutant.name in equivalent:
            return "equivalent"
        return result if result in (*NOT_CAUGHT, "not tried") else "caught"

    counts = ", ".join(f"{count} {name}" for name, count in Counter(map(outcome, mutants)).most_common())
    print(f"{title}: {len(mutants)} mutants: {counts}.")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/mutants", description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the mutants whose names match this expression")
    parser.add_argument("--all", action="store_true", help="also the code that is no safety check")
    parser.add_argument("--survivors", action="store_true", help="only what the earlier runs have not settled")
    options = parser.parse_args()

    listing = subprocess.check_output(["cargo", "mutants", "--list", "--json", "--package=dirigent-rules"], cwd=ROOT)
    mutants, patterns = read_mutants(ROOT, json.loads(listing)), lines_of("safety.txt")
    safety = [mutant for mutant in mutants if is_safety_check(mutant, patterns)]
    results: dict[str, str] = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    chosen = [mutant for mutant in (mutants if options.all else safety) if re.search(options.pattern, mutant.name)]
    if options.survivors:
        chosen = [mutant for mutant in chosen if results.get(mutant.name, "survived") == "survived"]
    try_all(mutants, chosen, results)

    equivalent = set(lines_of("equivalent.txt"))
    report("Safety checks", safety, results, equivalent)
    report("The rest", sorted(set(mutants) - set(safety), key=lambda mutant: mutant.number), results, equivalent)
    survivors = {mutant.name for mutant in mutants if results.get(mutant.name, "survived") == "survived"}
    unexplained = (survivors - equivalent) & {mutant.name for mutant in set(chosen) & set(safety)}
    faults = [f"Survived: {name}" for name in sorted(unexplained)]
    faults += [f"Listed as equivalent, but caught or gone: {name}" for name in sorted(equivalent - survivors)]
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
