# SPDX-License-Identifier: GPL-2.0-only
"""Boots the virtual board, runs one command in it, and passes on that command's output.

The run fails if the command does, if the guest hangs, or if the kernel warns.
"""

import argparse
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import BoardError, overlay, qemu

TOP = Path(__file__).resolve().parents[2]
# A guest prints this line where a viewer needs a moment; its own clock is virtual.
PAUSE = re.compile(r"@pause ([\d.]+)\n")
WARNING = re.compile(r"WARNING:(?! memory leak will occur)|BUG:|Oops|Kernel panic|UBSAN:|"
                     r"INFO: (task|rcu|trying)|ODEBUG|ERROR: memory leak|Call [Tt]race:|"
                     r"Trying to free|kmemleak: .*disabled")
# Linux 6.1 prints this one under UML with no module loaded.
NOT_OURS = re.compile(r"=+\n[^\n]*WARNING: suspicious RCU usage\n(?:[^\n]*\n){2}"
                      r"[^\n]*(?:lib/maple_tree\.c|include/linux/maple_tree\.h).*?Call Trace:",
                      re.DOTALL)
# The kernel has races of its own. Ours have one side in a driver or in the LED core.
FOREIGN_RACE = re.compile(r"BUG: KCSAN: data-race in (?!.*(\[leds_cat|\bled_|brightness))")

INIT = """#!/bin/sh
export PATH=/usr/sbin:/usr/bin:/sbin:/bin:{top}/scripts/bin TMPDIR=/dev/shm LC_ALL=C.UTF-8
export PYTHONPATH={top}/scripts PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED=1
export {variables}
mount -t proc none /proc
mount -t sysfs none /sys
mount -t debugfs none /sys/kernel/debug
mount -t devtmpfs none /dev
mkdir /dev/shm
mount -t tmpfs none /dev/shm
{share}
cd {top}
{command}
echo $? >{status}
sync
{python} -c 'import ctypes; ctypes.CDLL(None).reboot(0x4321fedc)'
"""


def write_init(args: argparse.Namespace, scratch: Path) -> None:
    variables = {"KERNEL": args.kernel, "MODULES": args.modules, "SCRATCH": scratch,
                 "PYTHON": sys.executable, "TERM": os.environ.get("TERM", "dumb"),
                 "FANCY": int(sys.stdout.isatty()), "BOARD_OPTIONS": ""}
    if not args.real_time:
        symbols = (args.kernel / "System.map").read_text()
        clock = re.search(r"^(\w+) \w time_travel_time$", symbols, re.MULTILINE)
        if not clock:
            raise BoardError(f"{args.kernel}/System.map lacks time_travel_time")
        variables["BOARD_OPTIONS"] = f"virtual_time=0x{clock[1]}"

    output = "/dev/ttyS1" if args.qemu else scratch / "output"
    command = shlex.join(args.command)
    (scratch / "init").write_text(INIT.format(
        top=shlex.quote(str(TOP)), python=sys.executable,
        variables=" ".join(f"{key}={shlex.quote(str(value))}" for key, value in variables.items()),
        share="" if args.qemu else f"mount -t hostfs none {scratch} -o {scratch}",
        command=(f"setsid -cw {command} <>/dev/tty1 >&0 2>&0" if args.interactive else
                 f"{command} >{output} 2>&1 </dev/null"),
        status="/dev/ttyS2" if args.qemu else scratch / "status"))
    (scratch / "init").chmod(0o755)


def uml_command(args: argparse.Namespace, scratch: Path, console: int) -> list[str]:
    return [str(args.kernel / "linux"), "mem=768M", f"dtb={scratch}/board.dtb",
            f"uml_dir={scratch}", "root=/dev/root", "rootfstype=hostfs", "ro",
            f"init={scratch}/init", "con=null",
            f"con0=null,fd:{console}", "suspend.pm_test_delay=1", "log_buf_len=4M",
            "printk.devkmsg=on", "loglevel=7", "kunit.enable=1", "kunit.autorun=1",
            *(["con1=fd:0,fd:1"] if args.interactive else []),
            *([] if args.real_time else ["time-travel=inf-cpu"])]


def follow(guest: "subprocess.Popen[bytes]", path: Path, seconds: float) -> None:
    deadline, line = time.monotonic() + seconds, ""
    with path.open(errors="replace") as output:
        while True:
            running = guest.poll() is None
            line += output.readline()
            if line.endswith("\n") or (line and not running):
                if not (pause := PAUSE.fullmatch(line)):
                    print(line, end="", flush=True)
                elif sys.stdout.isatty():
                    time.sleep(float(pause[1]))
                line = ""
            elif not running:
                return
            else:
                time.sleep(0.02)
            if running and time.monotonic() > deadline:
                raise BoardError(f"the guest hangs: not done after {seconds:.0f} s")


def run(args: argparse.Namespace, scratch: Path) -> None:
    (scratch / "output").touch()
    (scratch / "status").touch()
    write_init(args, scratch)
    with (scratch / "console").open("ab") as console:
        if args.interactive:
            # UML leaves the terminal raw if it is cut short.
            subprocess.run(["sh", "-c", 's=$(stty -g 2>/dev/null); setsid -w "$@" quiet; '
                            '[ -z "$s" ] || stty "$s"', "sh",
                            *uml_command(args, scratch, console.fileno())],
                           stderr=console, pass_fds=[console.fileno()], check=False)
            return

        command = (qemu.command(args.kernel, args.modules, TOP, scratch, args.program)
                   if args.qemu else uml_command(args, scratch, 1))
        # UML signals its whole process group, and cannot poll a plain file.
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=console) as pipe, \
             subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe.stdin,
                              stderr=pipe.stdin, start_new_session=True) as guest:
            try:
                follow(guest, scratch / "output", args.timeout)
            finally:
                if guest.poll() is None:
                    os.killpg(guest.pid, signal.SIGKILL)


def judge(console: str, status: str) -> int:
    console = FOREIGN_RACE.sub("", NOT_OURS.sub("", console))
    if warning := WARNING.search(console):
        start = console.rfind("\n", 0, warning.start()) + 1
        raise BoardError("the kernel warned:\n" + "\n".join(console[start:].splitlines()[:70]))
    if not status.strip().isdigit():
        raise BoardError("the guest died:\n" + "\n".join(console.splitlines()[-30:]))
    return int(status)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", type=Path, required=True, help="a kernel's build directory")
    parser.add_argument("--modules", type=Path, required=True, help="where the modules were built")
    parser.add_argument("--overlay", type=Path, action="append", default=[])
    parser.add_argument("--keep", nargs=2, action="append", default=[], metavar=("NAME", "TO"),
                        help="copy out the console, or a file that the guest left in $SCRATCH")
    parser.add_argument("--timeout", type=float, default=900)
    parser.add_argument("--real-time", action="store_true")
    parser.add_argument("--interactive", action="store_true")
    parser.add_argument("--qemu", action="store_true")
    parser.add_argument("--program", action="append", default=[],
                        help="a further program of the host's that a QEMU guest needs")
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    args.real_time |= args.interactive or args.qemu

    # Under /tmp whatever TMPDIR says: the path goes on the kernel's command line.
    with tempfile.TemporaryDirectory(prefix="cat-leds-", dir="/tmp") as name:
        scratch = Path(name)
        try:
            (scratch / "board.dtb").write_bytes(
                overlay.compile_text((TOP / "dts/virtual-board.dts").read_text(), "-@"))
            for path in args.overlay:
                overlay.merge(scratch / "board.dtb", path, args.kernel / "source")
            try:
                run(args, scratch)
            finally:
                for source, target in args.keep:
                    if (scratch / source).exists():
                        shutil.copyfile(scratch / source, target)
            return judge((scratch / "console").read_text(errors="replace"),
                         (scratch / "status").read_text())
        except (BoardError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            return 128 + signal.SIGINT


if __name__ == "__main__":
    sys.exit(main())
