"""The benchmark of `ledd-net pixels`. bench.py runs it in a network namespace of its own."""

import contextlib
import pathlib
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from statistics import median
from subprocess import DEVNULL

from bench import STICK, Row, compare, show
from lab import SOURCE, Lab, Process, anonymous_kib, run_time, wakeups

sys.path.append(str(SOURCE / "tests" / "e2e"))
from peers import ddp, e131, olad_command  # type: ignore # noqa: E402

HOST = "192.0.2.1"
CHANNELS = 3000
FRAMES = 600
UNIVERSES = range(1, 7)
STRIP = "[device strip]\ndriver = ws2812\nspi = 0.0\npixels = 1000\n"
KEYS = f"lights = strip\nlisten = 0.0.0.0\nallow = {HOST}\n"
NET = f"[ddp sender]\n{KEYS}[e131 sender]\n{KEYS}multicast = yes\n"

Frame = list[tuple[bytes, tuple[str, int]]]


def levels(number: int) -> bytes:
    return random.Random(number).randbytes(CHANNELS)


def ddp_frame(number: int) -> Frame:
    data = levels(number)
    return [
        (ddp(data[at:][:1440], at, 0x41 if at + 1440 >= CHANNELS else 0x40), (HOST, 4048))
        for at in range(0, CHANNELS, 1440)
    ]


def e131_frame(number: int) -> Frame:
    data = levels(number)
    return [
        (e131(data[510 * (u - 1) :][:510], u, number % 256), (f"239.255.0.{u}", 5568))
        for u in UNIVERSES
    ]


def send(make: Callable[[int], Frame], rate: int, count: int) -> list[int]:
    """Returns when the last packet of each frame was sent. A late frame delays the next ones."""
    frames, times = [make(number) for number in range(count)], []
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for frame in frames:
            start = time.monotonic()
            for packet in frame:
                last = time.monotonic_ns()
                sender.sendto(*packet)
            times.append(last)
            time.sleep(max(0, start + 1 / rate - time.monotonic() - 1e-4))
    return times


@contextlib.contextmanager
def bridge(lab: Lab, config: str, **env: str) -> Iterator[Process]:
    (lab.folder / "net.conf").write_text(NET)
    program = lab.ledd.parents[1] / "clients" / "net" / "ledd-net"
    with lab.daemon(config, **lab.stamping, **env):
        command = [str(program), "pixels", "--session", "--config", f"{lab.folder}/net.conf"]
        with lab.running(command, True) as process:
            time.sleep(1)
            yield process


@contextlib.contextmanager
def olad(lab: Lab) -> Iterator[Process]:
    """It only receives. No client reads the universes until afterwards, to check that they came."""
    with lab.running(olad_command(lab.folder)) as process:
        time.sleep(2)
        for universe in UNIVERSES:
            lab.output("ola_patch", "-i", "-d", "1", "-p", f"{universe}", "-u", f"{universe}")
        yield process
        record = lab.folder / "record"
        with subprocess.Popen(
            ["ola_recorder", "-r", record, "-u", "6"], stdout=DEVNULL
        ) as recorder:
            send(e131_frame, 60, 60)
            recorder.send_signal(signal.SIGINT)
        if "\n6 " not in record.read_text():
            raise RuntimeError("olad has received nothing")


def losses(lab: Lab, name: str, make: Callable[[int], Frame]) -> Iterator[Row]:
    """At a frame rate of 60, ledd itself would skip a frame whenever the two clocks cross."""
    config = "[device strip]\ndriver = external\npixels = 1000\n[daemon]\nframe-rate = 240\n"
    with bridge(lab, config), open(lab.folder / "frames", "w+b") as file:
        command = [str(lab.ledc), "drive", "strip", "--raw"]
        with subprocess.Popen(command, env=lab.env, stdout=file) as reader:
            time.sleep(1)
            send(make, 60, FRAMES)
            time.sleep(0.2)
            reader.terminate()
        file.seek(0)
        shown = set(iter(lambda: file.read(CHANNELS), b""))
    lost = sum(levels(number) not in shown for number in range(FRAMES))
    yield Row(f"{name}, 1000 pixels at 60 Hz: frames lost", f"{lost}", target="0", met=lost == 0)


def cost(lab: Lab, make: Callable[[int], Frame]) -> Iterator[Row]:
    with contextlib.ExitStack() as stack:
        processes = [stack.enter_context(bridge(lab, STRIP))]
        if make is e131_frame and shutil.which("olad"):
            processes.append(stack.enter_context(olad(lab)))
        before = [run_time(process) for process in processes]
        send(make, 60, FRAMES)
        ours, *theirs = [(run_time(p) - b) / FRAMES for p, b in zip(processes, before)]
        memory = anonymous_kib(processes[0])
        if "-sender" not in lab.output(lab.ledc, "status"):
            raise RuntimeError("the frames are not shown")

    yield Row("  anonymous memory", f"{memory} KiB", target="1 MiB", met=memory < 1024)
    if theirs:
        yield compare("  CPU a frame / olad", ours, theirs[0], "us", 1)
    else:
        yield Row("  CPU a frame", f"{ours:.4g} us")


def latency(lab: Lab, make: Callable[[int], Frame]) -> Iterator[Row]:
    with bridge(lab, STRIP, BENCH_STAMP_SPI="1"):
        times = send(make, 30, 200)
        time.sleep(0.1)
        stamps = lab.stamps()
    delay = median(next(s for s in stamps if s > sent) - sent for sent in times) / 1e6
    yield Row("  last packet to first byte, at 30 Hz", f"{delay:.2f} ms", "", "", "2 ms", delay < 2)


def flood(port: int) -> None:
    packets = [packet for number in range(2) for packet, _ in ddp_frame(number)]
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        while True:
            for packet in packets:
                sender.sendto(packet, (HOST, port))


def call_delay(lab: Lab, port: int) -> float:
    """Microseconds from a call to its first byte on another light, while a port is flooded."""
    with lab.running([sys.executable, "-B", __file__, "flood", f"{port}"]):
        time.sleep(1)
        lines = lab.probe("call", "100").splitlines()
    return median(int(line.split()[1]) for line in lines) / 1e3


def quiet_and_flooded(lab: Lab) -> Iterator[Row]:
    with bridge(lab, STRIP + STICK) as process:
        send(e131_frame, 60, 10)
        time.sleep(3)
        rate = sum(wakeups(process, 5))
        yield Row("wake-ups of ledd-net, no sender", f"{rate:g} /s", target="0", met=rate == 0)
        elsewhere, flooded = call_delay(lab, 4049), call_delay(lab, 4048)
        if "ddp-sender" not in lab.output(lab.ledc, "status"):
            raise RuntimeError("the flood has not arrived")
    yield compare("call to first byte, flooded / another port", flooded, elsewhere, "us", None)


def rows(lab: Lab) -> Iterator[Row]:
    for name, make in ("DDP", ddp_frame), ("E1.31", e131_frame):
        yield from losses(lab, name, make)
        yield from cost(lab, make)
        yield from latency(lab, make)
    yield from quiet_and_flooded(lab)


def main(build: str) -> None:
    for line in (
        "link set lo up",
        "link add near type veth peer name far",
        "link set near up",
        "link set far up",
        f"address add {HOST}/24 dev near",
        "route add default dev near",
    ):
        subprocess.run(["ip", *line.split()], check=True)
    with tempfile.TemporaryDirectory(prefix="ledd-bench-", dir="/dev/shm") as folder:
        lab = Lab(pathlib.Path(build), pathlib.Path(folder))
        with lab.bus():
            for row in rows(lab):
                show(row)


if __name__ == "__main__":
    flood(int(sys.argv[2])) if sys.argv[1] == "flood" else main(sys.argv[1])
