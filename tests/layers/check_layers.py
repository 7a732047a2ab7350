#!/usr/bin/env python3
"""Fails on an include circle, and on an include or a call that points up the layers of src/.

usage: check_layers.py ROOT
"""

from __future__ import annotations

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# The folders of src/, from the top down. Each may use those after it.
LAYERS = "api os constraints design solution factors schedule backend problem base".split()
BUILT_IN_BACKEND = Path("backends/portable")
INCLUDE_PATH = [Path("include"), Path("src"), Path("backends")]

COMMENT_OR_LITERAL = re.compile(
    r"""/\*.*?\*/ | //[^\n]* | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'""", re.DOTALL | re.VERBOSE
)
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*([<"])([^>"]+)', re.MULTILINE)
# A function's name stands for both precisions, and may be the argument of TYPED().
NAME = r"\b(fglqr_\w+?)(?:_f32|_f64)?\b"
DEFINITION = re.compile(rf"^(?!static\b)\w[\w \t*(]*?{NAME}\)?\([^;{{}}]*\)\s*{{", re.MULTILINE)
PUBLIC_DECLARATION = re.compile(rf"^FGLQR_API [^(;]*?{NAME}\(", re.MULTILINE)


@dataclass(frozen=True)
class Include:
    source: Path
    spelling: str
    target: Path


def read_tree(root: Path) -> dict[Path, str]:
    """Each C file's text without its comments, by its path from the root."""

    def blank_comment(match: re.Match[str]) -> str:
        return " " if match[0].startswith("/") else match[0]

    return {
        path.relative_to(root): COMMENT_OR_LITERAL.sub(blank_comment, path.read_text())
        for folder in INCLUDE_PATH
        for path in sorted((root / folder).rglob("*"))
        if path.suffix in (".c", ".h", ".inc")
    }


def find_includes(root: Path, tree: dict[Path, str]) -> Iterator[Include]:
    """The includes that name a file of the project, found as a compiler would find it."""
    for source, text in tree.items():
        for bracket, spelling in INCLUDE.findall(text):
            folders = [source.parent, *INCLUDE_PATH] if bracket == '"' else INCLUDE_PATH
            for place in ((root / folder / spelling).resolve() for folder in folders):
                if place.is_file() and place.is_relative_to(root):
                    yield Include(source, spelling, place.relative_to(root))
                    break


def is_in_src(path: Path) -> bool:
    return path.parts[0] == "src"


def depth(path: Path) -> int | None:
    """0 for the top layer, and None for what is in no layer. The built-in backend is below all."""
    if path.is_relative_to(BUILT_IN_BACKEND):
        return len(LAYERS)
    return LAYERS.index(path.parts[1]) if is_in_src(path) and path.parts[1] in LAYERS else None


def misplaced_files(tree: dict[Path, str]) -> Iterator[str]:
    for path in filter(is_in_src, tree):
        if len(path.parts) == 2:
            yield f"{path} lies loose: move it into a layer's folder"
        elif depth(path) is None:
            yield f"{path} is in no known layer: give its folder a place in LAYERS"


def include_fault(include: Include) -> str | None:
    source, target = include.source, include.target
    if not is_in_src(source):
        return "only src/ may include from src/" if is_in_src(target) else None
    if ".." in Path(include.spelling).parts:
        return 'spell it without "../"'
    if target.parts[0] == "include":
        return None
    if not is_in_src(target):
        allowed = source.is_relative_to("src/backend") and target.parent == BUILT_IN_BACKEND
        return None if allowed else "only src/backend/ may include a backend, the built-in one"
    if Path("src", include.spelling) != target:
        return "spell it from src/"
    source_depth, target_depth = depth(source), depth(target)
    if source_depth is not None and target_depth is not None and target_depth < source_depth:
        return "it points up"
    return None


def circles(edges: set[tuple[Path, Path]]) -> Iterator[str]:
    """One circle, if there is any."""
    sorter: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
    for source, target in sorted(edges):
        sorter.add(target, source)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        yield "an include circle: " + " -> ".join(map(str, error.args[1]))


def upward_calls(tree: dict[Path, str]) -> Iterator[str]:
    """Each mention of a function that only a higher layer defines."""
    depths = {path: level for path in tree if (level := depth(path)) is not None}
    code = {path: COMMENT_OR_LITERAL.sub('""', text) for path, text in tree.items()}
    homes: dict[str, int] = defaultdict(int)
    for path, level in depths.items():
        for name in DEFINITION.findall(code[path]):
            homes[name] = max(homes[name], level)
    for text in code.values():
        for name in PUBLIC_DECLARATION.findall(text):
            homes.setdefault(name, 0)  # a macro may have written its definition
    for path, level in depths.items():
        for name in sorted(set(re.findall(NAME, code[path]))):
            if homes.get(name, level) < level:
                yield f"{path} uses {name} of src/{LAYERS[homes[name]]}/: it points up"


def faults(root: Path) -> Iterator[str]:
    root = root.resolve()
    tree = read_tree(root)
    if not any(map(is_in_src, tree)):
        yield f"{root} has no sources in src/"
    yield from misplaced_files(tree)
    includes = list(find_includes(root, tree))
    for include in includes:
        if fault := include_fault(include):
            yield f"{include.source} includes {include.spelling}: {fault}"
    files = {(include.source, include.target) for include in includes}
    yield from circles(files)
    folders = {(a.parent, b.parent) for a, b in files if is_in_src(a) and a.parent != b.parent}
    yield from circles(folders)
    yield from upward_calls(tree)


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    found = list(faults(Path(sys.argv[1])))
    if found:
        sys.exit("\n".join([*found, "The layers, from the top down: " + " ".join(LAYERS)]))


if __name__ == "__main__":
    main()
