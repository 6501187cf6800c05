"""Processes on a private bus, and the kernel's counters for them."""

import contextlib
import os
import pathlib
import re
import struct
import subprocess
import time
from collections.abc import Iterator, Sequence

Command = Sequence[str | pathlib.Path]
Process = subprocess.Popen[bytes]

SOURCE = pathlib.Path(__file__).resolve().parents[2]
STAMPS_SIZE = 8 * 4096


class Lab:
    def __init__(self, build: pathlib.Path, folder: pathlib.Path) -> None:
        self.folder = folder
        self.tools = build / "tests" / "bench"
        self.ledd = build / "daemon" / "ledd"
        self.ledc = build / "clients" / "ledc" / "ledc"
        self.config = folder / "ledd.conf"
        self.stamps_file = folder / "stamps"
        self.env = dict(
            os.environ, DBUS_SESSION_BUS_ADDRESS=f"unix:path={folder}/bus", LEDD_BUS="session"
        )
        self.sys = folder / "sys"
        self.free_bus = {"LD_PRELOAD": str(self.tools / "free-bus.so"), "BENCH_SYS": str(self.sys)}
        self.stamping = {"BENCH_STAMPS": str(self.stamps_file)}

    @contextlib.contextmanager
    def running(self, command: Command, quiet: bool = False, /, **env: str) -> Iterator[Process]:
        errors = subprocess.DEVNULL if quiet else None
        process = subprocess.Popen(
            command, env=self.env | env, stdout=subprocess.DEVNULL, stderr=errors
        )
        try:
            yield process
            if process.poll() is not None:
                raise RuntimeError(f"{command[0]} ended early")
        finally:
            process.terminate()
            process.wait()

    @contextlib.contextmanager
    def bus(self) -> Iterator[None]:
        address = self.env["DBUS_SESSION_BUS_ADDRESS"]
        config = SOURCE / "tests" / "e2e" / "bus.conf"
        command = ["dbus-daemon", f"--config-file={config}", f"--address={address}"]
        with self.running(command, True) as bus:
            while not (self.folder / "bus").exists():
                if bus.poll() is not None:
                    raise RuntimeError("dbus-daemon did not start")
                time.sleep(0.01)
            yield

    def ledd_command(self, config: str) -> list[str | pathlib.Path]:
        """As the service runs it, with both directories; they start out empty."""
        for old in [*self.folder.glob("*.state*"), *self.folder.glob("*.variables")]:
            old.unlink()
        self.stamps_file.write_bytes(bytes(STAMPS_SIZE))
        self.config.write_text(config)
        directories: Command = ["--state-dir", self.folder, "--runtime-dir", self.folder]
        return [self.ledd, "--session", "--config", self.config, *directories]

    @contextlib.contextmanager
    def daemon(self, config: str, *flags: str, **env: str) -> Iterator[Process]:
        if "--simulate" not in flags:
            env |= self.free_bus
        with self.running([*self.ledd_command(config), *flags], **env) as process:
            look: Command = [self.ledc, "list"]
            while subprocess.run(look, env=self.env, capture_output=True).returncode:
                if process.poll() is not None:
                    raise RuntimeError("ledd did not start")
            yield process

    def output(self, *command: str | pathlib.Path, **env: str) -> str:
        return subprocess.check_output(command, env=self.env | env, text=True)

    def probe(self, *arguments: str | pathlib.Path, **env: str) -> str:
        return self.output(self.tools / "probe", *arguments, **self.stamping, **env)

    def stamps(self) -> list[int]:
        count, *times = struct.unpack("4096Q", self.stamps_file.read_bytes())
        return times[:count]


def per_thread(process: Process, name: str, pattern: str) -> dict[str, int]:
    threads = pathlib.Path(f"/proc/{process.pid}/task").iterdir()
    return {t.name: int(re.findall(pattern, (t / name).read_text(), re.M)[0]) for t in threads}


def wakeups(process: Process, seconds: float) -> list[float]:
    """How often each thread wakes, a second."""

    def read() -> dict[str, int]:
        return per_thread(process, "status", r"^voluntary_ctxt_switches:\s*(\d+)")

    before = read()
    time.sleep(seconds)
    return [(count - before.get(thread, 0)) / seconds for thread, count in read().items()]


def run_time(process: Process, main_only: bool = False) -> float:
    """Microseconds of processor time so far, in all of its threads or in the main thread."""
    times = per_thread(process, "schedstat", r"^(\d+)")
    return (times[str(process.pid)] if main_only else sum(times.values())) / 1000


def cpu(process: Process, seconds: float) -> float:
    """The same for each second."""
    time.sleep(0.2)
    before, start = run_time(process), time.monotonic()
    time.sleep(seconds)
    return (run_time(process) - before) / (time.monotonic() - start)


def bytes_saved(process: Process) -> int:
    """What the threads that save state have written so far."""
    total = 0
    for thread in pathlib.Path(f"/proc/{process.pid}/task").iterdir():
        if (thread / "comm").read_text() == "ledd-save\n":
            total += int(re.findall(r"^wchar: (\d+)", (thread / "io").read_text(), re.M)[0])
    return total


def anonymous_kib(process: Process) -> int:
    rollup = pathlib.Path(f"/proc/{process.pid}/smaps_rollup").read_text()
    return int(re.findall(r"^Anonymous:\s*(\d+)", rollup, re.M)[0])
