"""Checks the rules for imports that docs/architecture.md gives. Tests are exempt."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

# A module may import only from those after it.
LAYERS = [
    "cli",
    "http",
    "jobs",
    "formats",
    "library",
    "kinds",
    "verify",
    "packing",
    "grid",
    "surface",
    "wiring",
    "solver",
    "optimize",
    "geometry",
]
# All that a verifier may take from the searches' geometry.
SHARED_GEOMETRY = {
    "point",
    "point3",
    "mesh",
    "ring_index",
    "bounds",
    "pose",
    "shape",
    "disc",
    "overlay",
    "power_diagram",
}
# The files that state a problem or a solution.
PROBLEM_FILES = {"model", "problem", "cell"}


def read_modules(source: Path) -> dict[Module, str]:
    """The code of each file, without its comments and tests."""
    modules = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        if len(parts) == 1 or any(re.search("tests|testing", part) for part in parts):
            continue
        code, *_ = file.read_text().split("#[cfg(test)]\nmod tests {")
        module = parts[:-1] if parts[-1] == "mod" else parts
        modules[module] = re.sub(r"//.*", "", code)
    return modules


def flatten(tree: str) -> list[Module]:
    """The paths of a `use` tree such as `a::{b, c::{self, d}}`."""
    tree = re.sub(r"\s+as\s+\w+|\s", "", tree)
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = [group[1] + item for item in group[2].split(",") if item]
        tree = tree[: group.start()] + ",".join(paths) + tree[group.end() :]
    return [tuple(path.removesuffix("::self").split("::")) for path in tree.split(",")]


def absolute(path: Module, within: Module) -> Module:
    if path[0] == "crate":
        return path[1:]
    if path[0] == "super":
        return absolute(path[1:], within[:-1])
    return within + path


def is_in_crate(path: Module, within: Module, modules: dict[Module, str]) -> bool:
    return path[0] in ("crate", "super") or within + path[:1] in modules


def defining_file(path: Module, modules: dict[Module, str]) -> Module:
    """Follows re-exports. The result is empty for an item of the crate's root."""
    length = next((n for n in range(len(path), 0, -1) if path[:n] in modules), 0)
    module, names = path[:length], path[length:]
    if not module or not names:
        return module
    for tree in re.findall(r"\buse ([^;]+);", modules[module]):
        for imported in flatten(tree):
            if imported[-1] == names[0] and is_in_crate(imported, module, modules):
                return defining_file(absolute(imported, module), modules)
    return module


def imports_of(module: Module, modules: dict[Module, str]) -> set[Module]:
    """A re-export that the file does not use itself counts only where it is used."""
    code = modules[module]
    body = re.sub(r"\b(use|mod) [^;{]+(\{[^;]*)?;", "", code)
    paths = [tuple(path.split("::")) for path in re.findall(r"\b\w+(?:::\w+)+", body)]
    for visibility, tree in re.findall(r"(pub\S* )?\buse ([^;]+);", code):
        for path in flatten(tree):
            if not visibility or re.search(rf"\b{path[-1]}\b", body):
                paths.append(path)

    own = [
        absolute(path, module) for path in paths if is_in_crate(path, module, modules)
    ]
    return {defining_file(path, modules) for path in own} - {module, ()}


def may_verifier_import(module: Module) -> bool:
    if module[0] == "geometry":
        return module[1] in SHARED_GEOMETRY
    return (
        module[0] == "solver"
        or "verify" in module
        or not PROBLEM_FILES.isdisjoint(module)
    )


def breaches(modules: dict[Module, str]) -> Iterator[str]:
    imports = {module: imports_of(module, modules) for module in modules}
    for module, imported in sorted(imports.items()):
        for other in sorted(imported):
            pair = f"{'::'.join(module)} imports {'::'.join(other)}"
            if LAYERS.index(other[0]) < LAYERS.index(module[0]):
                yield f"{pair}, which is above it"
            if module < other and module in imports[other]:
                yield f"{pair}, which imports it too"
            if module[0] == other[0] == "kinds" and module[1:2] not in ((), other[1:2]):
                yield f"{pair}, which is not of its own kind"
            if other[0] == "verify" and "verify" not in module:
                yield f"{pair}, which belongs to the verifiers"
            if "verify" in module and not may_verifier_import(other):
                yield f"{pair}, which belongs to the searches"


if __name__ == "__main__":
    found = list(breaches(read_modules(Path(__file__).parent.parent / "src")))
    sys.exit("\n".join(found) or None)
