#!/usr/bin/env python3
"""The licences of what railc is built from. It reads Cargo's metadata, and compiles nothing.

scripts/licences.py check      fail if a dependency has no allowed licence, or a crate lacks its licence texts
scripts/licences.py notices    print the notices that must go with the binary for this platform
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OWN_TEXTS = ("LICENSE-MIT", "LICENSE-APACHE")
# Each lets a program under MIT OR Apache-2.0 include the code, if the notices go with it.
ALLOWED = {
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BlueOak-1.0.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}
NOTICE_FILE = re.compile(r"(?!.*\.(rs|py|toml)$)((un)?licen[cs]e|copying|copyright|notice)", re.IGNORECASE)


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    licence: str
    authors: list[str]
    folder: Path
    is_ours: bool
    is_published: bool


def is_allowed(expression: str) -> bool:
    """Whether an SPDX expression can be met with allowed licences alone.

    >>> [is_allowed(text) for text in ("MIT/GPL-3.0", "(GPL-3.0 OR MIT) AND Zlib", "MIT OR Zlib AND GPL-3.0")]
    [True, True, True]
    >>> [is_allowed(text) for text in ("", "LGPL-2.1", "(MIT OR Zlib) AND GPL-3.0", "MIT WITH other")]
    [False, False, False, False]
    """
    if inner := re.search(r"\(([^()]*)\)", expression):
        verdict = "MIT" if is_allowed(inner[1]) else "refused"
        return is_allowed(expression[: inner.start()] + verdict + expression[inner.end() :])
    # Old manifests write `/` for OR.
    choices = re.split(r" OR |/", expression)
    return any(all(name.strip() in ALLOWED for name in choice.split(" AND ")) for choice in choices)


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def crates(*flags: str) -> list[Crate]:
    metadata = json.loads(output("cargo", "metadata", "--locked", "--format-version=1", *flags))
    return [
        Crate(
            name=package["name"],
            version=package["version"],
            licence=package["license"] or "",
            authors=package["authors"],
            folder=Path(package["manifest_path"]).parent,
            is_ours=package["id"] in metadata["workspace_members"],
            is_published=package["publish"] != [],
        )
        for package in metadata["packages"]
    ]


def faults() -> Iterator[str]:
    """Looks at the crates of all platforms, and at the packages that the VS Code extension bundles."""
    for crate in crates():
        if not is_allowed(crate.licence):
            yield f"{crate.name} {crate.version} has the licence `{crate.licence}`, which is not allowed"
        for name in OWN_TEXTS if crate.is_ours and crate.is_published else ():
            text = crate.folder / name
            if not text.is_file() or text.read_bytes() != (ROOT / name).read_bytes():
                yield f"{text.relative_to(ROOT)} must be a link to the project's {name}"
    lock = json.loads((ROOT / "editors/vscode/package-lock.json").read_text("utf-8"))
    for folder, package in lock["packages"].items():
        if folder and not package.get("dev") and not is_allowed(package.get("license", "")):
            yield f"{folder} has the licence `{package.get('license')}`, which is not allowed"


def shipped() -> list[Crate]:
    """The crates of others that are linked into railc on this platform."""
    tree = output("cargo", "tree", "--locked", "-p", "railc", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    others = (crate for crate in crates("--filter-platform", host) if not crate.is_ours)
    return [crate for crate in others if (crate.name, f"v{crate.version}") in linked]


def texts(crate: Crate) -> list[str]:
    """Those in subfolders too, where a crate keeps the code that it bundles."""
    files = sorted(
        path for path in crate.folder.rglob("*") if NOTICE_FILE.match(path.name) and path.is_file()
    )
    found = [path.read_text("utf-8", errors="replace").strip() for path in files]
    if found:
        return found
    # The package has no text of its own, so the standard text stands in.
    if " AND " not in crate.licence and "Apache-2.0" in crate.licence:
        return [(ROOT / "LICENSE-APACHE").read_text("utf-8").strip()]
    if " AND " not in crate.licence and "MIT" in re.split(r" OR |/", crate.licence):
        _, start, terms = (ROOT / "LICENSE-MIT").read_text("utf-8").partition("Permission is hereby granted")
        owners = ", ".join(crate.authors) or f"the authors of {crate.name}"
        return [f"Copyright (c) {owners}\n\n{start}{terms}".strip()]
    sys.exit(f"{crate.name} {crate.version} comes without the text of its licence, `{crate.licence}`")


def notices() -> str:
    included = shipped()
    users: dict[str, dict[str, None]] = {}
    for crate in included:
        for text in texts(crate):
            users.setdefault(text, {})[f"{crate.name} {crate.version}"] = None
    listing = "\n".join(f"  {crate.name} {crate.version}: {crate.licence}" for crate in included)
    opening = "railc includes the Rust standard library (MIT OR Apache-2.0) and these crates:"
    sections = (f"{'=' * 79}\nFor {', '.join(names)}:\n\n{text}" for text, names in users.items())
    return "\n\n".join([opening, listing, *sections]) + "\n"


def main() -> None:
    match sys.argv[1:]:
        case ["check"]:
            sys.exit("\n".join(faults()) or None)
        case ["notices"]:
            sys.stdout.buffer.write(notices().encode("utf-8"))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
