# SPDX-License-Identifier: GPL-2.0-only
"""Turns an overlay, as people write them, into a blob that fits the virtual board."""

import codecs
import re
import struct
import subprocess
from pathlib import Path

from . import BoardError, fdt
from .fdt import BEGIN_NODE, END_NODE, PROPERTY
from .labels import Labels

MAGIC = b"\xd0\x0d\xfe\xed"
# A file may lack these, or include others that have them too.
HEADERS = re.compile(r"/(dts-v1|plugin)/[ \t]*;")
WHOLE_TREE = ("OVERLAY takes an overlay, or a .dtsi of &label { } blocks, but not a board's whole "
              "tree. Move the LED nodes into such a .dtsi, with &{/} { } around those of the root, "
              "and #include it in the tree. Then give that file as OVERLAY.")


def tool(*command: str, feed: bytes = b"") -> bytes:
    done = subprocess.run(command, input=feed, capture_output=True, check=False)
    if done.returncode:
        raise BoardError(f"{command[0]}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def compile_text(text: str, *options: str) -> bytes:
    return tool("dtc", "-q", "-I", "dts", "-O", "dtb", *options, feed=text.encode())


def load(path: Path, kernel_source: Path) -> bytes:
    """Reads a compiled overlay, or compiles one. The content says which, not the name."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise BoardError(f"cannot read {path}: {error.strerror}") from error
    if data.startswith(MAGIC):
        tool("dtc", "-q", "-I", "dtb", "-O", "dts", feed=data)
        return data

    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    text = re.sub(r"\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return compile_source(text, path, kernel_source)
    except BoardError as error:
        if "/plugin/" not in text and re.search(r'include.*\.dtsi?[">]|\bmodel\s*=', text):
            raise BoardError(f"{error}\n{WHOLE_TREE}") from error
        raise


def compile_source(text: str, path: Path, kernel_source: Path) -> bytes:
    if not HEADERS.sub("", text).strip():
        raise BoardError(f"{path} is empty")
    name = str(path).replace("\\", "\\\\").replace('"', '\\"')
    text = tool("cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp",
                "-I", str(path.parent), "-I", str(kernel_source / "include"), "-",
                feed=f'#line 1 "{name}"\n{text}\n'.encode()).decode(errors="replace")
    # By now the comments are gone, in which any code page will do.
    if garbled := re.search(".*\N{REPLACEMENT CHARACTER}.*", text):
        raise BoardError(f"{path}: save it as UTF-8; this line is not: {garbled[0].strip()}")
    return compile_text("/dts-v1/;\n/plugin/;\n" + HEADERS.sub("", text),
                        "-@", "-i", str(path.parent))


def keep_order(blob: bytes) -> bytes:
    """Reverses the children of every new node, since applying an overlay reverses them again."""
    def node(at: int, inside: bool) -> tuple[bytes, int]:
        start, name_end = at, blob.index(b"\0", at + 4)
        inside |= blob[at + 4:name_end] == b"__overlay__"
        at = (name_end + 4) & ~3
        while (tag := struct.unpack_from(">I", blob, at)[0]) not in (BEGIN_NODE, END_NODE):
            size = 8 + struct.unpack_from(">I", blob, at + 4)[0] if tag == PROPERTY else 0
            at = (at + 4 + size + 3) & ~3
        head, children = blob[start:at], []
        while (tag := struct.unpack_from(">I", blob, at)[0]) != END_NODE:
            child, at = node(at, inside) if tag == BEGIN_NODE else (blob[at:at + 4], at + 4)
            children.append(child)
        return head + b"".join(children[::-1] if inside else children) + blob[at:at + 4], at + 4

    first = struct.unpack_from(">I", blob, 8)[0]
    tree, end = node(first, False)
    return blob[:first] + tree + blob[end:]


def merge(tree: Path, path: Path, kernel_source: Path, labels: Labels) -> None:
    """Applies the overlay at @path to the compiled @tree, as a boot loader would."""
    blob = tree.with_suffix(".dtbo")
    blob.write_bytes(keep_order(load(path, kernel_source)))
    nodes = fdt.read(blob.read_bytes())
    if not any(re.fullmatch("/[^/]+/__overlay__", name) for name in nodes):
        raise BoardError(f"{path} is not an overlay: it has no fragment and no &label block. "
                         + WHOLE_TREE)

    for label, target in labels.symbols().items():
        tool("fdtput", "-ts", str(tree), "/__symbols__", label, target)
    for target, lines in labels.widths(nodes).items():
        tool("fdtput", "-tu", str(tree), target, "ngpios", str(lines))
    known = fdt.table(fdt.read(tree.read_bytes()), "/__symbols__")
    if unknown := sorted(fdt.table(nodes, "/__fixups__").keys() - known.keys()):
        raise BoardError(f"{path}: unknown label {', '.join(unknown)}; the virtual board has "
                         f"{', '.join(sorted(labels.paths))}. Say which of those stands for each, "
                         f"by adding this to the command:\n  {labels.line_to_add(nodes, unknown)}")
    try:
        tool("fdtoverlay", "-i", str(tree), "-o", str(tree), str(blob))
    except BoardError as error:
        raise BoardError(f"{path} does not apply; check each target-path, and name a bus by its "
                         f"label. {error}") from error
