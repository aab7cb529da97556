"""Compiles every viable mutant into one test executable, in a copy of the tree."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from weave import Mutant, weave

CARGO = os.environ.get("CARGO", "cargo")
# Optimising thousands of copies of the functions takes longer than it saves.
UNOPTIMISED = [f"--config=profile.dev.package.dirigent-{name}.opt-level=0" for name in ("rules", "assurance")]

# By file and line, the mutant whose arm it is.
Owners = dict[str, dict[int, int]]


def write_if_changed(path: Path, content: bytes) -> None:
    """An untouched file is not compiled again."""
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def copy_tree(root: Path, copy: Path) -> None:
    """All but the sources of the rules, which `write_rules` sees to."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(command, cwd=root, text=True).split("\0"):
        if (root / name).is_file() and not name.startswith("rules/src/"):
            write_if_changed(copy / name, (root / name).read_bytes())


def write_rules(sources: dict[str, str], copy: Path, mutants: list[Mutant], functions: dict[int, int]) -> Owners:
    owners: Owners = {}
    for file, source in sources.items():
        text, owners[file] = weave(source, [mutant for mutant in mutants if mutant.file == file], functions)
        if file == "rules/src/lib.rs":
            text += "mod switch;\n"
        write_if_changed(copy / file, text.encode())
    write_if_changed(copy / "rules/src/switch.rs", Path(__file__).with_name("switch.rs").read_bytes())
    return owners


def cargo(copy: Path, *arguments: str) -> tuple[bool, list[dict[str, Any]]]:
    command = [CARGO, *arguments, *UNOPTIMISED, "--quiet", "--message-format=json", "--target-dir=../target"]
    done = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, text=True, check=False)
    return done.returncode == 0, [json.loads(line) for line in done.stdout.splitlines()]


def places(span: dict[str, Any]) -> Iterator[tuple[str, int]]:
    """Where an error is, and where each macro that it came from was called."""
    yield span["file_name"], span["line_start"]
    if span["expansion"]:
        yield from places(span["expansion"]["span"])


def blamed(errors: list[dict[str, Any]], owners: Owners) -> set[int]:
    spans = [span for error in errors for span in error["spans"] if span["is_primary"]]
    return {owners[file][line] for span in spans for file, line in places(span) if line in owners.get(file, {})}


def build(root: Path, copy: Path, mutants: list[Mutant], functions: dict[int, int]) -> tuple[Path, list[Mutant]]:
    """Returns the executable and the mutants in it. The compiler reports errors in phases, so this takes some rounds."""
    copy_tree(root, copy)
    sources = {path.relative_to(root).as_posix(): path.read_text() for path in (root / "rules/src").rglob("*.rs")}
    memo = copy.with_name("unviable.txt")
    known = set(memo.read_text().split()) if memo.exists() else set()
    while True:
        mutants = [mutant for mutant in mutants if mutant.digest not in known and not mutant.cannot_be_an_arm()]
        owners = write_rules(sources, copy, mutants, functions)
        is_built, messages = cargo(copy, "test", "--no-run", "--package=dirigent-logic-tests")
        if is_built:
            return next(Path(message["executable"]) for message in messages if message.get("executable")), mutants
        errors = [each["message"] for each in messages if each.get("message", {}).get("level") == "error"]
        unviable = blamed(errors, owners)
        if not unviable:
            sys.exit("".join(error["rendered"] for error in errors) + "The build failed outside any mutant.")
        print(f"{len(unviable)} mutants do not compile.", flush=True)
        known.update(mutant.digest for mutant in mutants if mutant.number in unviable)
        memo.write_text("\n".join(known))
