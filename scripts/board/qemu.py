# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board under QEMU, for two CPUs and preemption.

The guest runs from memory, since a shared file system would not survive its suspend.
"""

import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from . import BoardError, module_files
from .overlay import tool

PROGRAMS = ("dtc",)
UNUSED = {"test", "idlelib", "lib2to3", "pydoc_data", "distutils", "ensurepip", "asyncio", "email"}


def pack(files: set[Path], archive: Path) -> None:
    names = {str(path) for file in files for path in (file, *file.parents)}
    names |= {"/proc", "/sys", "/dev"}
    with archive.open("wb") as output:
        subprocess.run(["cpio", "--quiet", "-oLH", "newc"], stdout=output, check=True,
                       input="\n".join(sorted(names)).encode())


def find(name: str) -> Path:
    if not (path := shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin")):
        raise BoardError(f"the guest needs {name}, which is not in PATH")
    return Path(path).absolute()


def command(kernel: Path, modules: Path, top: Path, scratch: Path, extra: list[str]) -> list[str]:
    library = Path(sysconfig.get_path("stdlib"))
    programs = {Path(sys.executable), Path("/bin/sh"), *library.glob("lib-dynload/_ctypes.*"),
                *map(find, (*PROGRAMS, *extra))}
    linked = re.findall(r"\s(/\S+) \(", tool("ldd", *map(str, programs)).decode())
    python = {path for path in library.rglob("*") if path.is_file() and path.suffix != ".a"
              and path.relative_to(library).parts[0] not in UNUSED}
    pack({*programs, *map(Path, linked), *python, *(top / "scripts").rglob("*.py"),
          *module_files(kernel, modules).values(), kernel / "modules.order",
          modules / "modules.order", scratch / "init"}, scratch / "initrd")

    return ["qemu-system-x86_64", "-accel", "tcg,thread=multi", "-smp", "2", "-m", "1G",
            "-nodefaults", "-display", "none", "-no-reboot",
            "-serial", f"file:{scratch}/console", "-serial", f"file:{scratch}/output",
            "-serial", f"file:{scratch}/status",
            "-kernel", str(kernel / "arch/x86/boot/bzImage"), "-dtb", f"{scratch}/board.dtb",
            "-initrd", f"{scratch}/initrd", "-append",
            f"console=ttyS0 loglevel=5 panic=-1 rdinit=/bin/sh {scratch}/init "
            "suspend.pm_test_delay=0 tsc=reliable"]
