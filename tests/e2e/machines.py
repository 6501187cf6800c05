"""What discovery reads on the fake kernel, and what it makes of that."""

import configparser
import os
import shlex
import shutil
import struct
import subprocess

from board import FAKE_LEDD, fill
from harness import PATIENCE, WRAPPER
from uevents import uevent

COLORS = {"r": "red", "g": "green", "b": "blue", "w": "white"}
# The numbers of the device tree's `color` property.
RED, GREEN, BLUE, AMBER = 1, 2, 3, 4
PORTS = "phy", "mdio switch", "spi switch"
TREE = "sys/firmware/devicetree/base"


def leds(board, names, **attributes):
    return [board.led(name, **attributes) for name in shlex.split(names)]


def node(board, path, **properties):
    """A node of the device tree. A value is a string, a number or a list of numbers."""
    folder = board.root / TREE / path
    folder.mkdir(parents=True, exist_ok=True)
    for name, value in properties.items():
        if isinstance(value, str):
            data = value.encode() + b"\0"
        else:
            data = b"".join(
                struct.pack(">I", n) for n in ([value] if type(value) is int else value)
            )
        (folder / name.replace("_", "-")).write_bytes(data)
    return folder


def attach(board, folder, of_node):
    """Give the device at `folder` in /sys its node."""
    fill(board.root / "sys" / folder)
    (board.root / "sys" / folder / "of_node").symlink_to(of_node)


def give_node(board, led, path, **properties):
    node(board, path, **properties)
    fill(led.folder, uevent=f"OF_NAME=led\nOF_FULLNAME=/{path}\nOF_COMPATIBLE_N=0")


def port_led(board, name, kind="phy", **attributes):
    """An LED of one of the kinds of PORTS."""
    led = board.led(name, **attributes)
    device = board.root / "sys/devices" / ("eth/mdio_bus/m/m:10" if "mdio" in kind else "chip")
    fill(device, **({"phy_id": "0x600d84a2"} if kind == "phy" else {}))
    (led.folder / "device").symlink_to(device)
    if kind == "spi switch":
        give_node(board, led, "spi/switch@0/ethernet-ports/ethernet-port@1/leds/led@0")
    return led


class Pad:
    """A gamepad with a light bar and five player lamps, plugged in as inputN."""

    def __init__(self, board, number):
        self.board = board
        self.bar = board.led(f"input{number}:rgb:indicator", colors="red green blue")
        self.players = [board.led(f"input{number}:white:player-{n}", 1) for n in range(1, 6)]
        self.announce("add")

    def announce(self, action):
        for led in self.bar, *self.players:
            uevent(self.board, action, "leds", led.folder.name)

    def unplug(self):
        for led in self.bar, *self.players:
            shutil.rmtree(led.folder.rename(self.board.root / "unplugged"))
        self.announce("remove")


def run(board, config, *flags):
    path = board.root / "given.conf"
    path.write_text(config)
    return subprocess.run(
        [*WRAPPER, FAKE_LEDD, "--config", path, *flags],
        env=dict(os.environ, FAKE_KERNEL=str(board.root)),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def numbers(outputs):
    for word in outputs.replace(",", "").split():
        first, _, last = word.partition("-")
        yield from [None] if word == "-" else range(int(first), int(last or first) + 1)


class Found:
    """What --discover prints, which must load as it is."""

    def __init__(self, board, config=""):
        result = run(board, config, "--discover")
        assert (result.returncode, result.stderr) == (0, "")
        self.text = result.stdout
        check = run(board, config + self.text, "--check")
        assert (check.returncode, check.stderr) == (0, ""), check.stderr
        self.sections = configparser.ConfigParser(interpolation=None, delimiters="=")
        self.sections.read_string(self.text)
        self.names = [s.split()[1] for s in self.sections.sections() if s.startswith("light ")]
        comments = [line[4:] for line in self.text.splitlines() if line.startswith("#   ")]
        self.left_alone = dict(line.rsplit(": ", 1) for line in comments if ": " in line)

    def light(self, name):
        return dict(self.sections[f"light {name}"])

    def device(self, light):
        return dict(self.sections["device " + self.light(light)["device"]])

    def shape(self, name):
        return self.light(name).get("shape", "single")

    def pixels(self, name):
        """For each pixel, its colours' outputs: an LED, LED[INDEX], or a number on a chip."""
        light, outputs = self.light(name), []
        for word in shlex.split(self.device(name).get("leds", "").rstrip(",")):
            led, _, count = word.partition("/")
            outputs += [f"{led}[{i}]" for i in range(int(count))] if count else [led]
        used = [outputs[n - 1] if outputs and n else n for n in numbers(light["outputs"])]
        colors = light.get("channels", "").split()
        if not colors:
            return used
        colors = colors if len(colors) > 1 else [COLORS[letter] for letter in colors[0]]
        return [dict(zip(colors, used[i:])) for i in range(0, len(used), len(colors))]


def stick_chip(board, bus=3, side="l", compatible="heroic,htr3212", address=0x3C, **properties):
    """Four lamps, each blue, green and red from its first output."""
    path = f"i2c@{bus}/leds@{address:x}"
    chip = node(board, path, compatible=compatible, **properties)
    for output in range(1, 13):
        color = [RED, BLUE, GREEN][output % 3]
        label = f"{side}:{' rgb'[color]}{(output + 2) // 3}"
        phandle = 100 * bus + output
        node(board, f"{path}/led@{output}", reg=output, color=color, label=label, phandle=phandle)
    attach(board, f"bus/i2c/devices/{bus}-{address:04x}", chip)
