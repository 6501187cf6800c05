"""Measure ledd against baselines from the same run, as docs/internals/performance.md says."""

import contextlib
import os
import pathlib
import resource
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from statistics import median
from typing import NamedTuple

from lab import SOURCE, Lab, anonymous_kib, bytes_saved, cpu, run_time, wakeups

STICK = """
[device stick]
driver = htr3212
bus = 1
[light status]
device = stick
channels = rgb
outputs = 1-3
"""
BLINK = STICK + "[scene blink]\nplay = status blink\n"
DISCOVER = "[daemon]\ndiscover = yes\n"
FRAME_MS = 1000 / 60


class Row(NamedTuple):
    what: str
    ledd: str
    baseline: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


def compare(what: str, ours: float, theirs: float, unit: str, target: float | None) -> Row:
    row = Row(what, f"{ours:.4g} {unit}", f"{theirs:.4g} {unit}", f"{ours / theirs:.2f}")
    return row._replace(target=f"{target}x", met=ours / theirs <= target) if target else row


def panels(count: int) -> str:
    """HTR3229s with 45 RGB pixels each, four to a bus."""
    return "".join(
        f"[device d{i}]\ndriver = htr3229\nbus = {i // 4}\naddress = {0x34 + i % 4:#x}\n"
        f"[light l{i}]\ndevice = d{i}\nchannels = rgb\noutputs = 1-9.1-15\n"
        "shape = matrix\nwidth = 5\nheight = 9\n"
        for i in range(count)
    )


def children_usage(lab: Lab, *command: str | pathlib.Path) -> tuple[float, int]:
    """The seconds of processor time and the wake-ups of a command and all that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    lab.output(*command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, after.ru_nvcsw - before.ru_nvcsw


def idle(lab: Lab) -> Iterator[Row]:
    with lab.daemon(STICK) as ledd:
        lab.output(lab.ledc, "set", "status", "red")
        time.sleep(1)
        still = sum(wakeups(ledd, 5))
        yield Row("wake-ups, still picture", f"{still:g} /s", target="0", met=still == 0)

        lab.output(lab.ledc, "play", "status", "blink")
        time.sleep(1.25)
        most = max(wakeups(ledd, 10))
        yield Row("wake-ups, 1 Hz blink, busiest thread", f"{most:g} /s", target="2", met=most <= 2)


def slow(lab: Lab) -> Iterator[Row]:
    three = STICK.replace("outputs = 1-3", "outputs = 1-9")
    line = "[device status]\ndriver = gpio\nlines = gpiochip0:17\n"
    digits = (
        "[device front]\ndriver = et6224r\nstb-gpio = 0:1\nclk-gpio = 0:2\ndio-gpio = 0:3\n"
        "[light status]\ndevice = front\nshape = digits\noutputs = 1-4.1-7\n"
    ).replace(" 0:", " gpiochip0:")
    panel = panels(1).replace("l0", "status")
    # Each is watched for whole periods; a rainbow repeats its steps after a sixth of one.
    for what, config, effect, seconds, most in [
        ("transition=30min, one RGB LED", STICK, "solid color=blue transition=30min", 60, 5),
        ("rainbow period=10min, three", three, "rainbow period=10min", 100, 12),
        ("breathe, a GPIO line", line, "breathe", 12, 5),
        ("breathe, ET6224R digits", digits, "breathe", 12, 12),
        ("rainbow, 45 pixels", panel, "rainbow", 6, 125),
    ]:
        with lab.daemon(config, "--simulate") as ledd:
            lab.output(lab.ledc, "set", "status", "orange")
            lab.output(lab.ledc, "play", "status", *effect.split())
            time.sleep(1)
            rate = sum(wakeups(ledd, seconds))
        yield Row(f"wake-ups, {what}", f"{rate:.1f} /s", target=str(most), met=rate <= most)


def battery(lab: Lab) -> Iterator[Row]:
    supply = lab.sys / "class" / "power_supply" / "battery"
    supply.mkdir(parents=True)
    for name, value in dict(type="Battery", capacity="57", status="Discharging").items():
        (supply / name).write_text(f"{value}\n")
    rule = "[scene low]\nwhen = battery < 15% and not charging\nplay = all blink\n"
    script = (
        'for i in $(seq 20); do level=$(cat "$0/capacity"); status=$(cat "$0/status");'
        '[ "$level" -lt 15 ] && [ "$status" != Charging ] && echo 1 >"$0/led"; sleep 3; done'
    )
    with lab.daemon(STICK + rule) as ledd:
        lab.output(lab.ledc, "set", "status", "red")
        if "57%" not in lab.output(lab.ledc, "sensor"):
            raise RuntimeError("ledd does not read the faked battery")
        time.sleep(5)
        before = run_time(ledd)
        rate = 60 * sum(wakeups(ledd, 120))
        ours = (run_time(ledd) - before) / 2000
    used, switches = children_usage(lab, "sh", "-c", script, supply)
    row = compare("wake-ups, battery rule / 3 s script", rate, switches, "/min", None)
    yield row._replace(target="4", met=rate <= 4)
    yield compare("  CPU of the same", ours, 1000 * used, "ms/min", None)


def against_ping(lab: Lab, what: str, probe: str) -> Row:
    pairs = [[int(n) / 1e3 for n in line.split()] for line in lab.probe(probe, "200").splitlines()]
    ping, play = (median(column) for column in zip(*pairs))
    return compare(what, play, ping, "us", 1.5)


def latency(lab: Lab) -> Iterator[Row]:
    with lab.daemon(STICK, **lab.stamping):
        yield against_ping(lab, "call to first byte / Ping", "call")


def external(lab: Lab) -> Iterator[Row]:
    device = "[device status]\ndriver = external\npixels = 1\n"
    with lab.daemon(device):
        yield against_ping(lab, "call to frame at an external driver / Ping", "frame")


def hotplug_ms(lab: Lab, count: int) -> float:
    """The main thread's processor time for one more LED. It needs the fake kernel's events."""

    def plug(name: str) -> None:
        (root / "sys/class/leds" / name).mkdir(parents=True)
        for file, text in dict(max_brightness=1, brightness=0, trigger="[none] timer").items():
            (root / "sys/class/leds" / name / file).write_text(f"{text}\n")

    root = pathlib.Path(tempfile.mkdtemp(dir=lab.folder))
    for number in range(count):
        plug(f"green:port-{number}")
    command = [lab.tools.parent / "fake-kernel/ledd", *lab.ledd_command(DISCOVER)[1:]]
    times = []
    with lab.running(command, True, FAKE_KERNEL=str(root)) as ledd:
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as kernel:
            time.sleep(1.5)
            for number in range(5):
                before = run_time(ledd, main_only=True)
                plug(f"red:new-{number}")
                for listener in root.glob("uevent-*"):
                    kernel.sendto(b"add@/led\0ACTION=add\0SUBSYSTEM=leds\0", str(listener))
                time.sleep(1)
                times.append((run_time(ledd, main_only=True) - before) / 1000)
        lab.output(lab.ledc, "get", "new-4")
    return median(times)


def hotplug(lab: Lab) -> Iterator[Row]:
    few, many = hotplug_ms(lab, 200), hotplug_ms(lab, 800)
    yield Row("main thread, hot-plug beside 200 LEDs", f"{few:.3g} ms", target="50", met=few < 50)
    yield compare("  for each LED, beside 800 / 200", many / 0.8, few / 0.2, "us", 1.25)


def rainbow_cpu(lab: Lab, count: int) -> float:
    """Microseconds a frame."""
    with lab.daemon(panels(count)) as ledd:
        lab.output(lab.ledc, "play", "all", "rainbow")
        return cpu(ledd, 2) / 60


def timer_cpu(lab: Lab, kind: str) -> float:
    with lab.running([lab.tools / "baseline", kind]) as timer:
        return cpu(timer, 2) / 60


def frame(lab: Lab) -> Iterator[Row]:
    rounds = [
        (rainbow_cpu(lab, 1), timer_cpu(lab, "timer"), timer_cpu(lab, "sd-timer")) for _ in range(7)
    ]
    ours, bare, on_sd_event = (median(column) for column in zip(*rounds))
    yield compare("CPU a frame, 45-pixel rainbow / bare timer", ours, bare, "us", 1.15)
    yield compare("  the same / bare sd-event timer", ours, on_sd_event, "us", None)


def scale(lab: Lab) -> Iterator[Row]:
    rounds = [[1000 * rainbow_cpu(lab, n) / (45 * n) for n in (40, 4)] for _ in range(3)]
    many, few = (median(column) for column in zip(*rounds))
    yield compare("CPU a pixel and frame, 40 chips / 4 chips", many, few, "ns", 1.2)


def strip_cpu(lab: Lab, pixels: int) -> float:
    """Percent of one core."""
    with lab.daemon(f"[device strip]\ndriver = ws2812\nspi = 0.0\npixels = {pixels}\n") as ledd:
        lab.output(lab.ledc, "play", "strip", "rainbow")
        used = cpu(ledd, 3) / 1e4
        if "failed" in lab.output(lab.ledc, "status"):
            raise RuntimeError("the strip has failed")
    return used


def strip(lab: Lab) -> Iterator[Row]:
    rounds = [[strip_cpu(lab, pixels) for pixels in (1000, 100)] for _ in range(3)]
    long, short = (median(column) for column in zip(*rounds))
    yield Row("CPU, rainbow on 1000 WS2812", f"{long:.2f} %", target="3 %", met=long < 3)
    yield compare("  a pixel and frame, 1000 / 100", long * 1e4 / 60, short * 1e5 / 60, "ns", 1)


def layer_cpu(lab: Lab, lights: int) -> float:
    """Microseconds a layer, until it has been drawn, announced and saved."""
    config = "".join(
        f"[device d{i}]\ndriver = htr3229\nbus = {i}\n" for i in range(lights // 45 + 1)
    )
    for i in range(lights):
        outputs = f"{i % 45 // 5 + 1}.{i % 5 * 3 + 1}-{i % 5 * 3 + 3}"
        config += f"[light l{i}]\ndevice = d{i // 45}\nchannels = rgb\noutputs = {outputs}\n"
    config += "[scene many]\n" + "play = all solid color=orange opacity=50%\n" * 8
    with lab.daemon(config) as ledd:
        time.sleep(0.5)
        before = run_time(ledd)
        lab.output(lab.ledc, "scene", "many")
        time.sleep(1.5)
        return (run_time(ledd) - before) / (8 * lights)


def many(lab: Lab) -> Iterator[Row]:
    rounds = [[layer_cpu(lab, lights) for lights in (1000, 100)] for _ in range(7)]
    large, small = (median(column) for column in zip(*rounds))
    yield compare("CPU to start a layer, 1000 / 100 lights", large, small, "us", 1)


def flash(lab: Lab) -> Iterator[Row]:
    kept = lab.folder / "kept"
    kept.mkdir()
    (kept / "lasting.state").write_text(
        f"ledd-state 1\nlayer l0 frames default % 0 0 {2**64 - 1}\noption durations text 1h\n"
        f"option persist text yes\noption data bytes {os.urandom(405_000).hex()}\nend\n"
    )
    with lab.daemon(panels(1), "--state-dir", str(kept)) as ledd:
        if "frames" not in lab.output(lab.ledc, "status"):
            raise RuntimeError("the saved animation does not play")
        lab.output(lab.ledc, "brightness", "95%")
        time.sleep(2)
        before = bytes_saved(ledd)
        for percent in range(90, 80, -1):
            lab.output(lab.ledc, "brightness", f"{percent}%")
            time.sleep(1.1)
        size = (bytes_saved(ledd) - before) / 1000
    yield Row("saved for 10 changes of brightness", f"{size:.3g} kB", target="100", met=size < 100)


def command(lab: Lab) -> Iterator[Row]:
    send = ["dbus-send", "--session", "--print-reply=literal", "--dest=org.ledd.Ledd1"]
    send += ["/org/ledd/Ledd1", "org.freedesktop.DBus.Peer.Ping"]
    with lab.daemon(STICK):
        rounds = [
            [
                int(lab.probe("run", lab.ledc, "set", "status", ("red", "blue")[i % 2])) / 1e6,
                int(lab.probe("run", *send)) / 1e6,
            ]
            for i in range(300)
        ]
    ours, theirs = (median(column) for column in zip(*rounds))
    yield compare("ledc set / dbus-send", ours, theirs, "ms", 1.2)


def start(lab: Lab) -> Iterator[Row]:
    config = BLINK + "[daemon]\nstart = blink\n"
    rounds = [
        [
            int(lab.probe("start", *lab.ledd_command(config), **lab.free_bus)) / 1e6,
            int(lab.probe("start", lab.tools / "baseline", "service")) / 1e6,
        ]
        for _ in range(60)
    ]
    ours, theirs = (median(column) for column in zip(*rounds))
    yield compare("start to first light / empty sd-bus service", ours, theirs, "ms", 1.3)


def memory(lab: Lab) -> Iterator[Row]:
    with lab.running([lab.tools / "baseline", "service"]) as empty:
        with lab.daemon((SOURCE / "conf" / "demo.conf").read_text(), "--simulate") as ledd:
            for light, effect in ("all", "breathe"), ("ring,panel", "rainbow"), ("meter", "scan"):
                lab.output(lab.ledc, "play", light, effect)
            time.sleep(5)
            ours, theirs = anonymous_kib(ledd), anonymous_kib(empty)
    row = compare("anonymous memory, 4 chips / empty service", ours, theirs, "KiB", None)
    yield row._replace(target="600 KiB", met=ours <= 600)


def meter(lab: Lab) -> Iterator[Row]:
    """`ledc variable level -` at 60 values a second, each of which moves the bar."""
    config = panels(1) + (
        "[variable level]\ntype = fraction\n"
        "[scene meter]\nwhen = always\nplay = l0 progress value={level}\n"
    )
    seconds = 4
    rainbows, meters = [], []
    with lab.daemon(config) as ledd:
        for _ in range(3):
            lab.output(lab.ledc, "play", "l0", "rainbow")
            rainbows.append(cpu(ledd, seconds))
            lab.output(lab.ledc, "stop", "l0")
            command: list[str | pathlib.Path] = [lab.ledc, "variable", "level", "-"]
            with subprocess.Popen(command, env=lab.env, stdin=subprocess.PIPE, bufsize=0) as ledc:
                began, before = time.monotonic(), 0.0
                for frame in range(-60, 60 * seconds):
                    before = run_time(ledd) if frame == 0 else before
                    time.sleep(max(0, began + (frame + 60) / 60 - time.monotonic()))
                    assert ledc.stdin
                    ledc.stdin.write(f"{frame * 37 % 101}%\n".encode())
                meters.append((run_time(ledd) - before) / seconds)
    yield compare("CPU, 60 Hz meter / rainbow", median(meters), median(rainbows), "us/s", 1.5)
    written = sum(file.stat().st_size for file in lab.folder.glob("lasting.*"))
    yield Row("  written to the state directory", f"{written} B", target="0", met=written == 0)


def drift(lab: Lab) -> Iterator[Row]:
    lab.config.write_text(BLINK)
    worst = int(lab.output(lab.tools / "day", lab.config))
    yield Row("drift of a blink, simulated day", f"{worst} us", target="0", met=worst == 0)

    with contextlib.ExitStack() as stack:
        for _ in range(2 * (os.cpu_count() or 1)):
            stack.enter_context(lab.running(["timeout", "90", "sh", "-c", "while :; do :; done"]))
        stack.enter_context(lab.daemon(BLINK, **lab.stamping))
        lab.output(lab.ledc, "scene", "blink")
        time.sleep(60.25)
        stamps = lab.stamps()[1:]
    # A refresh rewrites the PWM registers straight after an edge.
    edges = [b for a, b in zip([0] + stamps, stamps) if b - a > 100e6]
    late = [(edge - edges[0]) / 1e6 - 500 * i for i, edge in enumerate(edges)]
    moved = abs(median(late[-10:]) - median(late[:10]))
    yield Row(
        "drift over 60 s under load", f"{moved:.2f} ms", target="1 frame", met=moved < FRAME_MS
    )
    yield Row("  earliest to latest single edge", f"{max(late) - min(late):.2f} ms")


def others(lab: Lab) -> Iterator[Row]:
    loop = (
        'for t in $(seq 100); do for f in $(seq 24); do echo $t >"$0/led$f"; done; sleep 0.05; done'
    )
    began = time.monotonic()
    used, _ = children_usage(lab, "sh", "-c", loop, lab.folder)
    seconds = time.monotonic() - began
    sticks = "".join(f"[device s{i}]\ndriver = htr3212\nbus = {i}\n" for i in range(2))
    with lab.daemon(sticks + "[daemon]\nframe-rate = 20\n") as ledd:
        lab.output(lab.ledc, "play", "all", "breathe")
        ours = cpu(ledd, 5) / 1000
    yield compare("CPU, 24 LEDs at 20 Hz / shell loop", ours, 1000 * used / seconds, "ms/s", None)

    lcdd = shutil.which("LCDd", path=f"{os.environ['PATH']}:/usr/sbin")
    drivers = next(pathlib.Path("/usr/lib").glob("*/lcdproc"), None)
    if not lcdd or not drivers:
        yield Row("LCDd is not installed", "")
        return
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    lab.config.write_text(
        f"[server]\nDriverPath={drivers}/\nDriver=text\nBind=127.0.0.1\nPort={port}\n"
        "ReportLevel=0\nForeground=yes\n"
    )
    with lab.running([lcdd, "-c", lab.config], True) as server:
        time.sleep(1)
        yield Row("LCDd: wake-ups, still picture", "", f"{sum(wakeups(server, 5)):g} /s")
        yield Row("LCDd: anonymous memory", "", f"{anonymous_kib(server)} KiB")


def net(lab: Lab) -> Iterator[Row]:
    """net.py prints its own rows, from inside a network namespace."""
    namespace = ["unshare", "--map-current-user", "--keep-caps", "--net"]
    script = pathlib.Path(__file__).with_name("net.py")
    command = [*namespace, sys.executable, "-B", str(script), str(lab.ledd.parents[1])]
    result = subprocess.run(command, stderr=subprocess.PIPE, text=True)
    if result.returncode:
        sys.stderr.write(result.stderr)
        yield Row("ledd-net could not be measured", "", met=False)


PARTS: list[Callable[[Lab], Iterator[Row]]]
PARTS = [idle, slow, battery, latency, external, frame, command, start, memory]
PARTS += [scale, strip, many, hotplug, flash, meter, drift, net, others]


def show(row: Row) -> None:
    verdict = {True: "met", False: "MISSED", None: ""}[row.met]
    line = f"{row.what:46}{row.ledd:>14}{row.baseline:>14}{row.ratio:>7}{row.target:>9}  {verdict}"
    print(line.rstrip(), flush=True)


def main(build: str, *names: str) -> None:
    known = [part.__name__ for part in PARTS]
    if not set(names) <= set(known):
        sys.exit(f"bench: the parts are {', '.join(known)}")

    show(Row("", "ledd", "baseline", "ratio", "target"))
    with tempfile.TemporaryDirectory(prefix="ledd-bench-", dir="/dev/shm") as folder:
        lab = Lab(pathlib.Path(build).resolve(), pathlib.Path(folder))
        with lab.bus():
            for part in PARTS:
                for row in part(lab) if not names or part.__name__ in names else ():
                    show(row)


if __name__ == "__main__":
    main(*sys.argv[1:])
