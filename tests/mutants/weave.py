"""Writes all the mutants of a source file into one text, each as an arm of a `match` in its function."""

import re
from collections import Counter
from dataclasses import dataclass
from hashlib import sha256
from itertools import accumulate
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Mutant:
    number: int
    file: str
    line: int
    # It has no line number in it, so it outlasts edits elsewhere in the file.
    name: str
    function: str
    span: tuple[int, int]
    replacement: str
    # The function's braces; None for a mutant of a constant, which cannot be switched at run time.
    body: tuple[int, int] | None
    returns_iterator: bool
    # Of its whole file and itself, so that what did not compile once need not be compiled again.
    digest: str

    def cannot_be_an_arm(self) -> bool:
        """It yields `&mut` for `&`. That never compiles, but the compiler would blame the whole function."""
        return self.returns_iterator and "Box::leak" in self.replacement


def offsets(text: str, span: dict[str, Any]) -> tuple[int, int]:
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    start, end = (starts[span[side]["line"] - 1] + span[side]["column"] - 1 for side in ("start", "end"))
    return start, end


def body_of(text: str, function: dict[str, Any]) -> tuple[int, int] | None:
    start, end = offsets(text, function["span"])
    signature = re.compile(r"^ *(?:pub\S* )?fn ", re.MULTILINE).search(text, text.rfind("\n", 0, start) + 1, end)
    if not signature:
        return None
    depth = 0
    for index in range(signature.start(), end):
        depth += (text[index] == "(") - (text[index] == ")")
        if text[index] == "{" and depth == 0:
            return index, end
    return None


def read_mutants(root: Path, listing: list[dict[str, Any]]) -> list[Mutant]:
    """`listing` is the output of `cargo mutants --list --json`."""
    mutants: list[Mutant] = []
    seen: Counter[str] = Counter()
    for number, listed in enumerate(listing, 1):
        text = (root / listed["file"]).read_text()
        start, end = offsets(text, listed["span"])
        function = listed["function"] or {"function_name": "const", "return_type": ""}
        change = f"[{' '.join(text[start:end].split())[:60]} => {listed['replacement']}]"
        before, after = text[:start].split()[-2:], text[end:].split()[:2]
        change = f"[body => {listed['replacement']}]" if listed["genre"] == "FnValue" else " ".join([*before, change, *after])
        name = f"{listed['file'].removeprefix('rules/src/')} {function['function_name']}: {change}"
        seen[name] += 1
        mutants.append(
            Mutant(
                number=number,
                file=listed["file"],
                line=listed["span"]["start"]["line"],
                name=name if seen[name] == 1 else f"{name} #{seen[name]}",
                function=function["function_name"],
                span=(start, end),
                replacement=listed["replacement"],
                body=body_of(text, function) if listed["function"] else None,
                returns_iterator=bool(re.match(r"-> impl \w*Iterator", function["return_type"])),
                digest=sha256(f"{text}{start}{listed['replacement']}".encode()).hexdigest(),
            )
        )
    return mutants


def function_numbers(mutants: list[Mutant]) -> dict[int, int]:
    """For each mutant's number, that of its function."""
    functions: dict[tuple[str, tuple[int, int] | None], int] = {}
    return {mutant.number: functions.setdefault((mutant.file, mutant.body), len(functions)) for mutant in mutants}


def weave(text: str, mutants: list[Mutant], functions: dict[int, int]) -> tuple[str, dict[int, int]]:
    """Returns the new text, and the mutant that each of its mutated lines belongs to."""
    pieces: list[tuple[str, int | None]] = []
    done = 0
    for start, end in sorted({mutant.body for mutant in mutants if mutant.body}):
        own = [mutant for mutant in mutants if mutant.body == (start, end)]
        pieces.append((f"{text[done:start]}{{ match crate::switch::active({functions[own[0].number]}) {{\n", None))
        nesting = 0
        for mutant in own:
            body = text[start : mutant.span[0]] + mutant.replacement + text[mutant.span[1] : end]
            if mutant.returns_iterator:
                body = "crate::switch::Arm::Next(" * nesting + f"crate::switch::Arm::This({body})" + ")" * nesting
                nesting += 1
            pieces.append((f"{mutant.number} => {body},\n", mutant.number))
        pieces.append((f"_ => {'crate::switch::Arm::Next(' * nesting}{text[start:end]}{')' * nesting} }} }}", None))
        done = end
    pieces.append((text[done:], None))

    owners: dict[int, int] = {}
    line = 1
    for piece, number in pieces:
        if number:
            owners.update((line + offset, number) for offset in range(piece.count("\n")))
        line += piece.count("\n")
    return "".join(piece for piece, _ in pieces), owners
