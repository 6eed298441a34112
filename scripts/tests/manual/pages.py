# SPDX-License-Identifier: GPL-2.0-only
"""Checks README.md and Documentation/*.rst as GitHub renders them, and prints each fault.

usage: tests.manual.pages [TOP]

A page must parse with no warning. A link must lead to a file, and to a section if it names one.
Its text must be the title of that section or page. No row of a table may have fallen apart.
"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator
from urllib.parse import unquote, urlsplit

import docutils.core  # type: ignore
import docutils.nodes  # type: ignore
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

# The first three are as on GitHub. The others collect every message, and print none.
SETTINGS = {"file_insertion_enabled": False, "sectsubtitle_xform": True, "syntax_highlight": "none",
            "report_level": 1, "halt_level": 5, "warning_stream": False, "_disable_config": True}
UNFINISHED = re.compile(r"(,|\s(a|an|and|of|or|the|to|with))$")

Table = list[list[str]]


@dataclass
class Page:
    titles: dict[str, str] = field(default_factory=dict)  # by anchor; the page's own is under ""
    links: list[tuple[str, str]] = field(default_factory=list)  # text and address
    tables: list[Table] = field(default_factory=list)  # without their heads
    warnings: list[str] = field(default_factory=list)


def one_line(text: str) -> str:
    return " ".join(text.split())


def is_list_table(table: Any, lines: list[str]) -> bool:
    """A list table marks each of its rows, so those cannot fall apart."""
    first = table.next_node(docutils.nodes.paragraph)
    return bool(first and re.match(r"\s*\* +- ", lines[first.line - 1]))


def read_rst(text: str) -> Page:
    nodes = docutils.nodes
    tree = docutils.core.publish_doctree(text, settings_overrides=SETTINGS)
    page = Page({"": tree.get("title", "")})
    for message in tree.parse_messages + tree.transform_messages:
        page.warnings.append(f"line {message.get('line', '?')}: {one_line(message[0].astext())}")
    for section in tree.findall(nodes.section):
        page.titles[section["ids"][0]] = section[0].astext()
    for link in tree.findall(nodes.reference):
        if "refuri" in link:
            page.links.append((one_line(link.astext()), link["refuri"]))
    page.links += [("", image["uri"]) for image in tree.findall(nodes.image)]
    for table in tree.findall(nodes.table):
        if not is_list_table(table, text.splitlines()):
            page.tables.append([[one_line(cell.astext()) for cell in row]
                                for row in table.next_node(nodes.tbody)])
    return page


def read_markdown(text: str) -> Page:
    def words(node: Any) -> str:
        return one_line("".join(" " if part.type == "softbreak" else part.content
                                for part in node.walk()
                                if part.type in ("text", "code_inline", "softbreak")))

    page = Page()
    for node in SyntaxTreeNode(MarkdownIt().enable("table").parse(text)).walk():
        if node.type == "heading":
            page.titles[re.sub(r"[^\w -]", "", words(node)).lower().replace(" ", "-")] = words(node)
        elif node.type == "link":
            page.links.append((words(node), str(node.attrs["href"])))
        elif node.type == "image":
            page.links.append(("", str(node.attrs["src"])))
        elif node.type == "tbody":
            page.tables.append([[words(cell) for cell in row.children] for row in node.children])
    return page


def link_faults(path: Path, pages: dict[Path, Page], top: Path) -> Iterator[str]:
    for text, address in pages[path].links:
        url = urlsplit(address)
        if url.scheme:
            continue
        target = (path.parent / unquote(url.path)).resolve() if url.path else path
        titles = pages[target].titles if target in pages else {}
        if not target.exists() or not target.is_relative_to(top):
            yield f"the link to {address} leads to no file of the project"
        elif url.fragment and url.fragment not in titles:
            yield f"the link to {address} leads to no section"
        elif (title := titles.get(url.fragment)) and text.lower() != title.lower():
            yield f'the link to {address} is called "{text}"; call it "{title}"'


def row_faults(table: Table) -> Iterator[str]:
    """Each line with text in the first column starts a row, even in the middle of a sentence."""
    for index, row in enumerate(table):
        below = table[index + 1] if index + 1 < len(table) else []
        if len(row) > 1 and not any(row[1:]):
            sign = "it has only a first cell"
        elif any(map(UNFINISHED.search, row)):
            sign = "a cell ends in mid-sentence"
        elif any(cell and not cell.endswith(".") and under.endswith(".")
                 for cell, under in zip(row, below)):
            sign = "a cell lacks the full stop that the one below it has"
        else:
            continue
        yield f'the row "{row[0]}" seems to have fallen apart: {sign}'


def faults(top: Path) -> Iterator[str]:
    top = top.resolve()
    paths = sorted(top.glob("Documentation/**/*.rst"))
    pages = {path: read_rst(path.read_text("utf-8")) for path in paths}
    pages[top / "README.md"] = read_markdown((top / "README.md").read_text("utf-8"))
    for path, page in pages.items():
        found = [*page.warnings, *link_faults(path, pages, top),
                 *(fault for table in page.tables for fault in row_faults(table))]
        yield from (f"{path.relative_to(top)}: {fault}" for fault in found)


def main() -> None:
    found = list(faults(Path(*sys.argv[1:2])))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
