"""LEDs with triggers, and line displays, for a board of board.py.

Hidden files in an LED's folder steer the fake kernel:

    .groups/TRIGGER/   the attributes that come and go with that trigger, with their defaults
    .groups/speeds/    those that come with netdev's device_name
    .late              new attributes are read-only, until grant() does what udev would
    .held              every write fails with EBUSY, as for the member of a group
    .writes, .shown    written by it: each write, and the map entries that the digits got
"""

import contextlib
import os
import re
import shutil

from board import Attributes, fill

TRIGGERS = {
    "none": {},
    "mmc0": {},
    "default-on": {},
    "heartbeat": {"invert": 0},
    "timer": {"delay_on": 500, "delay_off": 500},
    "oneshot": {"delay_on": 0, "delay_off": 0, "invert": 0, "shot": "x"},
    "pattern": {"repeat": -1, "pattern": "", "hr_pattern": ""},
    "netdev": {"device_name": "", "interval": 50, "link": 1, "rx": 0, "tx": 0},
    "usbport": {"ports/usb1-port1": 0, "ports/usb1-port2": 0},
}
SPEEDS = {"link_100": 0, "link_1000": 0}


def put(folder, attributes):
    for name, value in attributes.items():
        path = folder / name
        fill(path.parent, **{path.name: value})


class Led(Attributes):
    """`settings` are attributes that differ from the defaults."""

    def __init__(self, board, name, trigger="none", max_brightness=255, parent="leds", **settings):
        device = board.root / "sys/devices/platform" / parent
        super().__init__(device / "leds" / name)
        self.link = board.root / "sys/class/leds" / name
        for group, attributes in dict(TRIGGERS, speeds=SPEEDS).items():
            put(self.folder / ".groups" / group, attributes)
        put(self.folder, dict(dict(brightness=0, uevent=""), max_brightness=max_brightness))
        put(self.folder, {".writes": ""})
        self.set_trigger(trigger, **settings)
        (self.folder / "device").symlink_to(device)
        self.link.symlink_to(self.folder)

    def set_trigger(self, trigger, **settings):
        """As someone other than ledd would, on an LED that has none."""
        put(self.folder, dict(TRIGGERS[trigger], **settings))
        names = " ".join(f"[{name}]" if name == trigger else name for name in TRIGGERS)
        put(self.folder, {".trigger": names})
        (self.folder / ".trigger").rename(self.folder / "trigger")

    def trigger(self):
        return re.search(r"\[(.*)]", self["trigger"])[1]

    def state(self):
        """Every attribute that can be seen."""
        found = {"trigger": self.trigger()}
        for name in os.listdir(self.folder) + list(TRIGGERS["usbport"]):
            try:
                if name[0] != "." and name not in ("trigger", "uevent"):
                    found[name] = (self.folder / name).read_bytes()
            except (FileNotFoundError, IsADirectoryError):
                pass
        return found

    def writes(self):
        return self[".writes"].split("\n") if self[".writes"] else []

    def mark(self, name):
        (self.folder / name).touch()

    def grant(self):
        for path in self.folder.iterdir():
            with contextlib.suppress(FileNotFoundError):
                if path.is_file():
                    path.chmod(0o644)

    def unplug(self):
        self.link.unlink()
        shutil.rmtree(self.folder, ignore_errors=True)


class Display(Attributes):
    """The line display in a folder. Its first map shows each character as its code plus one."""

    def __init__(self, folder, segments=7, text="boot", message="message", **attributes):
        super().__init__(folder)
        self.map, self.message = folder / f"map_seg{segments}", folder / message
        put(folder, {message: text, ".shown": "", ".writes": "", **attributes})
        self.map.write_bytes(b"".join((i + 1).to_bytes(segments // 7, "big") for i in range(128)))

    def shown(self):
        """The segments of each digit, since the last write of a message."""
        return [int(word, 16) for word in self[".shown"].split()]

    def state(self):
        return self.map.read_bytes(), self.message.read_bytes()


def mainline_display(board, chip="1-0070", driver="max6959", number=0, **keywords):
    device = board.root / "sys/devices/platform" / chip
    fill(board.root / "sys/bus/i2c/devices")
    fill(board.root / "sys/bus/i2c/drivers" / driver)
    display = Display(device / f"linedisp.{number}", scroll_step_ms=500, **keywords)
    (device / "driver").symlink_to(board.root / "sys/bus/i2c/drivers" / driver)
    (board.root / "sys/bus/i2c/devices" / chip).symlink_to(device)
    return display
