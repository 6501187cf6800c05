"""Senders of pixels, for the tests and the benchmark: packets, and OLA's daemon."""

import pathlib
import struct

# By default olad runs every plug-in, and those open serial ports, USB devices and more sockets.
OTHER_PLUGINS = """artnet dmx4linux dummy espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx
openpixelcontrol osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx
usbserial"""


def ddp(data, offset=0, flags=0x41, sequence=0, kind=0x0B, target=1):
    return struct.pack(">BBBBIH", flags, sequence, kind, target, offset, len(data)) + data


def e131(levels, universe=1, sequence=0, priority=100, options=0, source=1, start_code=0):
    size = 126 + len(levels)
    root = struct.pack(">HI16s", 0x7000 + size - 16, 4, bytes([source]) * 16)
    framing = struct.pack(
        ">HI64sBHBBH", 0x7000 + size - 38, 2, b"test", priority, 0, sequence, options, universe
    )
    dmp = struct.pack(">HBBHHHB", 0x7000 + size - 115, 2, 0xA1, 0, 1, len(levels) + 1, start_code)
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + root + framing + dmp + levels


def olad_command(folder: pathlib.Path) -> list[str]:
    """For a network namespace only. Its one device has eight inputs and eight outputs."""
    settings = folder / "ola"
    settings.mkdir()
    for plugin in OTHER_PLUGINS.split():
        (settings / f"ola-{plugin}.conf").write_text("enabled = false\n")
    (settings / "ola-e131.conf").write_text("enabled = true\ninput_ports = 8\noutput_ports = 8\n")
    # olad refuses to run as root.
    command = ["unshare", "--map-user=1000", "olad", "--config-dir", str(settings)]
    return command + ["--no-http", "--no-register-with-dns-sd", "--log-level", "1"]
