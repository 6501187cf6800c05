#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Joins pages of the manual into one man page, through lowdown, so that no fact is written twice.

The first page's headings become sections, and the text before them opens DESCRIPTION. Each further
page becomes one section, with its headings beneath.
"""

import argparse
import pathlib
import re
import subprocess

# The man page that holds each page of the manual, for links.
MAN_PAGES = {
    "ledd": ("ledd", "8"),
    "service": ("ledd", "8"),
    "network": ("ledd-net", "8"),
    "configuration": ("ledd.conf", "5"),
    "discovery": ("ledd.conf", "5"),
    "effects": ("ledd.conf", "5"),
    "scenes": ("ledd.conf", "5"),
    "sensors": ("ledd.conf", "5"),
    "variables": ("ledd.conf", "5"),
    "dimming": ("ledd.conf", "5"),
    "ledc": ("ledc", "1"),
    "ledc-visual": ("ledc", "1"),
    "library": ("libledd", "3"),
    **{page.stem: ("ledd.conf", "5") for page in pathlib.Path(__file__).parent.glob("chips/*.md")},
}
CODE = re.compile(r"(^```.*?^```$)", re.M | re.S)
WIDEST_TABLE = 68


def cells(row: str) -> list[str]:
    return [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", row)[1:-1]]


def table(match: re.Match[str]) -> str:
    """A table too wide for a terminal becomes a list with an entry for each row."""
    head, _, *rows = map(cells, match[0].splitlines())
    if sum(max(map(len, column)) + 3 for column in zip(head, *rows)) <= WIDEST_TABLE:
        return match[0]
    entries = []
    for term, *rest in rows:
        parts = [
            f"{title[0].upper()}{title[1:]}: {cell}" if title and len(rest) > 1 else cell
            for title, cell in zip(head[1:], rest)
            if cell
        ]
        entries.append(f"{term}\n: " + ("  \n  ".join(parts) or "&nbsp;") + "\n")
    return "\n".join(entries)


def prose(text: str, name: str, first: bool) -> str:
    def link(match: re.Match[str]) -> str:
        label, target = match[1], match[2].partition("#")[0]
        page, section = MAN_PAGES.get(pathlib.PurePath(target).stem, ("", ""))
        if not target or (page == name and "internals/" not in target):
            return label
        if not page or "internals/" in target:
            return f"{label} (*{target.removeprefix('../')}*)"
        reference = f"**{page}**({section})"
        return reference if label.strip("`") == page else f"{label} in {reference}"

    text = re.sub(r"!\[[^]]*]\([^)]*\)", "", text)
    text = re.sub(r"\[([^]]*)]\((?!http)([^)]*)\)", link, text)
    text = re.sub(r"(^\|.*\|\n)+", table, text, flags=re.M)
    if first:
        text = re.sub(r"^# .*\n|^#(?=#)", "", text, flags=re.M)
    return re.sub(r"^# .*", lambda heading: heading[0].upper(), text, flags=re.M)


def convert(path: pathlib.Path, name: str, first: bool) -> str:
    parts = CODE.split(path.read_text(encoding="utf-8"))
    parts[::2] = [prose(part, name, first) for part in parts[::2]]
    return "".join(parts)


def with_synopsis(text: str, fallback: str) -> str:
    """The synopsis is the code that opens the page, or its section of that name."""
    found = re.search(r"(?:\A|^# SYNOPSIS\n)((?:\s*^```.*?^```$)+)", text, re.M | re.S)
    if found:
        text = text.replace(found[0], "", 1)
    return f"# SYNOPSIS\n\n{found[1] if found else fallback}\n\n# DESCRIPTION\n\n{text}"


def tidy(roff: str) -> str:
    """Asks for tbl, and keeps options and keys as they are typed: ASCII dashes, no hyphenation."""
    roff = re.sub(r"^\.(S[HS])\n", r".\1 ", roff, flags=re.M)
    roff = re.sub(r"^[^.].*", lambda line: re.sub(r"(?<!\\)-", r"\\-", line[0]), roff, flags=re.M)
    return "'\\\" t\n" + roff.replace(".SH NAME\n.LP", ".nr HY 0\n.nh\n.ad l\n.SH NAME", 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in "lowdown", "version", "summary", "synopsis":
        parser.add_argument(f"--{option}", default="")
    parser.add_argument("output", type=pathlib.Path)
    parser.add_argument("pages", type=pathlib.Path, nargs="+")
    args = parser.parse_args()

    name, section = args.output.stem, args.output.suffix[1:]
    first, *rest = (convert(page, name, page == args.pages[0]) for page in args.pages)
    others = sorted(set(MAN_PAGES.values()) - {(name, section)}, key=lambda page: page[::-1])
    text = [f"# NAME\n\n{name} - {args.summary}", with_synopsis(first, args.synopsis), *rest]
    text += ["# SEE ALSO", ", ".join(f"**{page}**({number})" for page, number in others)]

    metadata = dict(title=name.upper(), section=section, source=f"ledd {args.version}")
    command = [args.lowdown, "-s", "-Tman", "--out-no-smarty", "--parse-no-metadata"]
    command += ["--parse-no-autolink", "--parse-no-super"]
    command += [f"-M{key}={value}" for key, value in metadata.items()]
    roff = subprocess.check_output(command, input="\n\n".join(text), encoding="utf-8")
    args.output.write_text(tidy(roff), encoding="utf-8")


if __name__ == "__main__":
    main()
