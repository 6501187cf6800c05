"""OLA's daemon as an E1.31 peer, for the tests and the benchmark. Run it in a network namespace."""

import pathlib

# By default olad runs every plug-in, and those open serial ports, USB devices and more sockets.
OTHER_PLUGINS = """artnet dmx4linux dummy espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx
openpixelcontrol osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx
usbserial"""


def olad_command(folder: pathlib.Path) -> list[str]:
    """Its one device has eight inputs and eight outputs. It refuses to run as root."""
    settings = folder / "ola"
    settings.mkdir()
    for plugin in OTHER_PLUGINS.split():
        (settings / f"ola-{plugin}.conf").write_text("enabled = false\n")
    (settings / "ola-e131.conf").write_text("enabled = true\ninput_ports = 8\noutput_ports = 8\n")
    command = ["unshare", "--map-user=1000", "olad", "--config-dir", str(settings)]
    return command + ["--no-http", "--no-register-with-dns-sd", "--log-level", "1"]
