# SPDX-License-Identifier: GPL-2.0-only
"""Turns an overlay, as people write them, into a blob that fits the virtual board."""

import codecs
import re
import struct
import subprocess
from pathlib import Path

from . import BoardError

MAGIC = b"\xd0\x0d\xfe\xed"
BEGIN_NODE, END_NODE, PROPERTY = 1, 2, 3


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
    text = re.sub(r"/(dts-v1|plugin)/[ \t]*;", "", text)
    if not text.strip():
        raise BoardError(f"{path} is empty")
    name = str(path).replace("\\", "\\\\").replace('"', '\\"')
    text = tool("cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp",
                "-I", str(path.parent), "-I", str(kernel_source / "include"), "-",
                feed=f'/dts-v1/;\n/plugin/;\n#line 1 "{name}"\n{text}\n'.encode()
                ).decode(errors="replace")
    # By now the comments are gone, in which any code page will do.
    if garbled := re.search(".*\N{REPLACEMENT CHARACTER}.*", text):
        raise BoardError(f"{path}: save it as UTF-8; this line is not: {garbled[0].strip()}")
    return compile_text(text, "-@", "-i", str(path.parent))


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


def names(option: str, blob: Path, node: str) -> set[str]:
    try:
        return set(tool("fdtget", option, str(blob), node).decode().split())
    except BoardError:
        return set()


def merge(tree: Path, path: Path, kernel_source: Path) -> None:
    """Applies the overlay at @path to the compiled @tree, as a boot loader would."""
    blob = tree.with_suffix(".dtbo")
    blob.write_bytes(keep_order(load(path, kernel_source)))
    if not any("__overlay__" in names("-l", blob, f"/{name}") for name in names("-l", blob, "/")):
        raise BoardError(f"{path} is not an overlay: it has no fragment and no &label block")

    known = names("-p", tree, "/__symbols__")
    unknown = names("-p", blob, "/__fixups__") - known
    if unknown:
        raise BoardError(f"{path}: unknown label {', '.join(sorted(unknown))}; "
                         f"the virtual board has {', '.join(sorted(known))}")
    try:
        tool("fdtoverlay", "-i", str(tree), "-o", str(tree), str(blob))
    except BoardError as error:
        raise BoardError(f"{path} does not apply; check each target-path. {error}") from error
