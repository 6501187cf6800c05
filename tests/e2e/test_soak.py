"""Seeded random calls, reloads and faults. LEDD_SOAK=SEED,STEPS runs another or a longer one."""

import contextlib
import os
import pathlib
import random
import re

from harness import WRAPPER, CallError, Client, options, until

SEED, STEPS = map(int, os.environ.get("LEDD_SOAK", "1,1500").split(","))

BOARD = """
[device stick]
driver = htr3212
bus = 1
enable-gpio = gpiochip0:17
refresh = 200ms
[device grid]
driver = htr3229
bus = 2
enable-gpio = gpiochip0:17
refresh = 200ms
[light status]
device = stick
channels = rgb
outputs = 1-3
[light span]
channels = rgb
outputs = stick:4-9 grid:9.1-3
[light panel]
device = grid
shape = matrix
width = 15
height = 8
outputs = 1-8.1-15
[scene alarm]
play = all blink color=red
play = panel text text=Alarm name=words
"""
PATTERN = "[pattern wave]\nsteps = color 20ms, off 20ms\noutro = blue 30ms\n"
CONFIGS = [
    BOARD + PATTERN,
    BOARD,
    BOARD.replace("bus = 1", "bus = 1\nmax-current = 50%") + PATTERN,
    BOARD.replace("stick:4-9 grid:9.1-3", "stick:4-6").replace("[light status]", "[light other]"),
    BOARD + "[device ghost]\ndriver = htr3212\nbus = 2\n",
    BOARD + "nonsense\n",
]
LIGHTS = ["status", "span", "panel"]
EFFECTS = "solid blink breathe rainbow spin scan heartbeat candle progress clock wave".split()
OPTIONS = {
    "color": ["red", "#123456", "2700K", "off", "mauve"],
    "name": list("abcd"),
    "priority": ["0", "50", "100"],
    "opacity": ["0", "30%"],
    "pixels": ["0", "1-2"],
    "timeout": ["1ms", "40ms", "1h"],
    "repeat": ["1"],
    "transition": ["10ms", "200ms"],
    "bind": ["yes"],
    "persist": ["yes"],
}


class Soak:
    def __init__(self, ledd, bus, buses, chips):
        self.ledd, self.bus, self.buses, self.chips = ledd, bus, buses, chips
        self.random = random.Random(SEED)
        self.pick = self.random.choice
        self.guest = Client(bus)
        self.stream = None

    def light(self):
        return self.pick([self.ledd, self.guest]).light(self.pick(LIGHTS))

    def device(self):
        return self.guest.device(self.pick(["stick", "grid"]))

    def options(self):
        keys = self.random.sample(list(OPTIONS), self.random.randrange(4))
        return {key: self.pick(OPTIONS[key]) for key in keys}

    def play(self):
        self.light().play(self.pick(EFFECTS), **self.options())

    def stop(self):
        self.light().stop(self.pick(["", "*", "a", "b"]))

    def look(self):
        self.light().layers()
        self.light().pixels()
        self.device().lit()

    def dim(self):
        self.pick([self.light(), self.ledd.manager]).set("Brightness", "d", self.pick([0, 0.02, 1]))

    def scene(self):
        self.ledd.manager.call("Deactivate", "s", "alarm")
        self.ledd.manager.call("Activate", "sa{sv}", "alarm", options(**self.options()))

    def feed(self):
        self.close_stream()
        self.stream = (
            self.light().call("OpenStream", "a{sv}", options(**self.options())).to_socket()
        )
        with contextlib.suppress(OSError):
            for size in 3, 9, 360, 1:
                self.stream.send(self.random.randbytes(size))

    def close_stream(self):
        if self.stream:
            self.stream.close()

    def service(self):
        call = self.pick(
            [("Reset",), ("Diagnose",), ("Identify", "s", self.pick(["", "2", "2.2"]))]
        )
        self.guest.connection.send(self.device().message(*call))

    def leave(self):
        self.guest.close()
        self.guest = Client(self.bus)

    def reload(self):
        self.ledd.reload(self.pick(CONFIGS))

    def brown_out(self, chip):
        # No driver can notice a brown-out between two bytes of a diagnosis, but the model would
        # call the next byte a breach. So wait for the end of any diagnosis that is under way.
        with contextlib.suppress(CallError):
            self.ledd.device("grid").call("Diagnose")
        chip.brown_out()

    def fault(self):
        chip, wire, present = self.pick(self.chips), self.pick(self.buses), self.pick([0, 1, 1, 1])
        self.pick(
            [
                lambda: self.brown_out(chip),
                lambda: chip.lose(self.random.randrange(9)),
                lambda: chip.set_present(bool(present)),
                lambda: wire.lose_every(self.pick([0, 10])),
            ]
        )()

    def run(self, steps):
        actions = [self.play] * 8 + [self.stop, self.look, self.dim, self.scene, self.feed]
        actions += [self.service, self.leave, self.reload, self.fault]
        for _ in range(steps):
            try:
                self.pick(actions)()
            except CallError as refusal:
                assert refusal.name in ("InvalidArgs", "UnknownObject", "InvalidFileContent")

    def settle(self):
        """End every fault and layer, and see that the chips show the one picture asked for."""
        self.close_stream()
        self.leave()
        for chip, wire in zip(self.chips, self.buses):
            chip.set_present(True)
            chip.lose(0)
            wire.lose_every(0)
        self.ledd.reload(CONFIGS[0])
        self.ledd.manager.set("Brightness", "d", 1)
        for name in LIGHTS:
            self.ledd.light(name).stop("*")
            self.ledd.light(name).set("Brightness", "d", 1)
        self.ledd.manager.call(
            "Play", "assa{sv}", ["status", "span"], "solid", options(color="red")
        )
        until(self.chips[0].lit, {"1": 1, "4": 1, "7": 1})
        until(self.chips[1].lit, {"9.1": 1})


def test_soak(board, bus, folder):
    buses, sdb = [board.bus(1), board.bus(2)], board.controller(0)[17]
    chips = [
        board.chip("htr3212", bus=buses[0], address=0x3C, enable_gpio=sdb),
        board.chip("htr3229", bus=buses[1], address=0x34, enable_gpio=sdb),
    ]
    ledd = board.start(CONFIGS[0], "--runtime-dir", folder, "--state-dir", folder)
    process = pathlib.Path(f"/proc/{ledd.process.pid}")
    soak = Soak(ledd, bus, buses, chips)

    def memory():
        return int(re.search(r"RssAnon:\s*(\d+)", (process / "status").read_text())[1])

    def count(what):
        return len(os.listdir(process / what))

    soak.run(STEPS // 3)
    soak.settle()
    descriptors, threads, kib = count("fd"), count("task"), memory()
    soak.run(STEPS - STEPS // 3)
    soak.settle()
    soak.guest.close()

    until(lambda: count("fd") <= descriptors and count("task") <= threads)
    # A sanitizer keeps what is freed, and finds leaks itself at exit; so does an emulator its code.
    if not WRAPPER and not re.search("lib[at]san", (process / "maps").read_text()):
        # The peak of the heap, and the gaps in it, still grow by up to 160 KiB.
        assert memory() <= kib + 256
