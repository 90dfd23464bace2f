"""Rewrites the list of crates at the end of THIRD-PARTY-NOTICES.txt. With --check, only fails if it is stale."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NOTICES = ROOT / "THIRD-PARTY-NOTICES.txt"
LIST_HEADING = "\nCrates\n======\n"
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"]
# The notices hold the text of each. Where a crate offers a choice, the earliest here is taken.
LICENCES = ["MIT", "BSD-3-Clause", "BSD-2-Clause", "ISC", "Zlib", "0BSD", "MPL-2.0", "Apache-2.0", "CC0-1.0"]
# It matches a holder's line, but neither a licence's own wording nor its blank form.
COPYRIGHT_LINE = re.compile(
    r"^\W*(Copyright (?!.*(?:\[yyyy|\{yyyy|\{year|<year|Free Software Found|(?i:notice))).*)$", re.MULTILINE
)


@dataclass(frozen=True, order=True)
class Crate:
    name: str
    version: str
    licence: str
    holders: tuple[str, ...]


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def chosen_licence(name: str, expression: str) -> str:
    offered = re.split(r"\s*(?:\bOR\b|/)\s*", expression)
    for licence in LICENCES:
        if licence in offered and " AND " not in expression:
            return licence
    sys.exit(f"{name} is under {expression!r}. Add that licence to {NOTICES.name} and to tools/notices.")


def copyright_holders(folder: Path, authors: list[str]) -> tuple[str, ...]:
    """Takes the lines from the crate's licence files or, where they name nobody, its authors."""
    lines: set[str] = set()
    for path in folder.iterdir():
        if path.is_file() and path.name.upper().startswith(("LICEN", "COPY", "NOTICE")):
            lines.update(" ".join(line.split()) for line in COPYRIGHT_LINE.findall(path.read_text(errors="replace")))
    holders = sorted(line for line in lines if re.search(r"[A-Za-z]{3}", line.removeprefix("Copyright")))
    names = ", ".join(author.split(" <")[0] for author in authors)
    return tuple(holders) or (f"Copyright {names or 'its authors'}",)


def linked_crates() -> list[Crate]:
    """Leaves out macros, build scripts and tests, since none of their code is shipped."""
    crates: set[Crate] = set()
    for target in TARGETS:
        tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}")
        linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
        for package in json.loads(cargo("metadata", "--format-version=1", f"--filter-platform={target}"))["packages"]:
            name, version = package["name"], package["version"]
            if package["source"] and (name, f"v{version}") in linked:
                holders = copyright_holders(Path(package["manifest_path"]).parent, package["authors"])
                crates.add(Crate(name, version, chosen_licence(name, package["license"] or ""), holders))
    return sorted(crates)


def main() -> None:
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit("Usage: tools/notices [--check]")
    present = NOTICES.read_text(encoding="utf-8")
    wanted = present.partition(LIST_HEADING)[0] + LIST_HEADING + "\n"
    for crate in linked_crates():
        wanted += f"{crate.name} {crate.version}: {crate.licence}\n"
        wanted += "".join(f"    {holder}\n" for holder in crate.holders)
    if not sys.argv[1:]:
        NOTICES.write_text(wanted, encoding="utf-8")
    elif wanted != present:
        sys.exit(f"{NOTICES.name} is stale. Run tools/notices.")


if __name__ == "__main__":
    main()
