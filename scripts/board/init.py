# SPDX-License-Identifier: GPL-2.0-only
"""The guest's first process: mounts, runs one command, records its status and powers off.

It makes the system calls itself, since mount(8) passes hostfs its option only up to version 2.38.

usage: init.py files|terminal|serial COMMAND...
"""

import ctypes
import fcntl
import os
import signal
import sys
import termios

LIBC = ctypes.CDLL(None, use_errno=True)
POWER_OFF = 0x4321fedc
NOT_FOUND = 127


def mount(kind: str, target: str, options: str = "") -> None:
    os.makedirs(target, exist_ok=True)
    if LIBC.mount(b"none", target.encode(), kind.encode(), ctypes.c_ulong(0), options.encode()):
        raise OSError(ctypes.get_errno(), f"cannot mount {kind} on {target}")


def power_off() -> None:
    os.sync()
    LIBC.reboot(POWER_OFF)


def start(command: list[str], output: str) -> int:
    if pid := os.fork():
        return pid
    os.setsid()
    fd = os.open(output, os.O_RDWR | os.O_NOCTTY)
    if terminal := output == "/dev/tty1":
        fcntl.ioctl(fd, termios.TIOCSCTTY, 0)
    for number, source in enumerate((fd if terminal else os.open(os.devnull, os.O_RDONLY), fd, fd)):
        os.dup2(source, number)
    # Python ignores these two, and the command would inherit that.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    try:
        os.execvp(command[0], command)
    except OSError as error:
        print(f"error: cannot run {command[0]}: {error.strerror}")
        os._exit(NOT_FOUND)


def main(console: str, *command: str) -> None:
    for kind, target in (("proc", "/proc"), ("sysfs", "/sys"), ("debugfs", "/sys/kernel/debug"),
                         ("devtmpfs", "/dev"), ("tmpfs", "/dev/shm")):
        mount(kind, target)
    for name, target in (("fd", ""), ("stdin", "/0"), ("stdout", "/1"), ("stderr", "/2")):
        os.symlink(f"/proc/self/fd{target}", f"/dev/{name}")

    if console == "serial":
        output, status = "/dev/ttyS1", "/dev/ttyS2"
    else:
        scratch = os.environ["SCRATCH"]
        mount("hostfs", scratch, scratch)
        output = "/dev/tty1" if console == "terminal" else f"{scratch}/output"
        status = f"{scratch}/status"

    child = start(list(command), output)
    # Orphans come here too.
    while (ended := os.wait())[0] != child:
        pass
    code = os.waitstatus_to_exitcode(ended[1])
    with open(status, "w") as file:
        print(code if code >= 0 else 128 - code, file=file)
    power_off()


if __name__ == "__main__":
    main(*sys.argv[1:])
