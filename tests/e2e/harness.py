"""A private bus, a real ledd on it, and clients to call it with."""

import collections
import contextlib
import os
import pathlib
import re
import shlex
import subprocess
import textwrap
import time

import pytest
from jeepney import DBusAddress, HeaderFields, MatchRule, MessageType, new_method_call
from jeepney.bus_messages import message_bus
from jeepney.io.blocking import open_dbus_connection

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("LEDD_BUILD", SOURCE / "build")).resolve()
# What runs the built programs when they are for another machine, such as qemu-arm.
WRAPPER = shlex.split(os.environ.get("LEDD_WRAPPER", ""))
LEDD = BUILD / "daemon" / "ledd"
LEDC = BUILD / "clients" / "ledc" / "ledc"

NAME = "org.ledd.Ledd1"
ROOT = "/org/ledd/Ledd1"
PROPERTIES = "org.freedesktop.DBus.Properties"

# Seconds until a wait counts as a hang. No test relies on anything being faster than this.
PATIENCE = 60


def until(probe, expected=...):
    """Poll until probe() is true, or equals `expected`, and return its value."""
    deadline = time.monotonic() + PATIENCE
    while True:
        value = probe()
        if value if expected is ... else value == expected:
            return value
        assert time.monotonic() < deadline, f"still {value!r}, waiting for {expected!r}"
        time.sleep(0.01)


def skip_if_left_out(message):
    """For scripts/test-parts: skip the test if ledd has said that it lacks a part."""
    if re.search("ledd (was|that is) built with", message):
        pytest.skip(message)


def options(**given):
    """An a{sv}: strings as they are, anything else as (signature, value)."""
    return {k: ("s", v) if isinstance(v, str) else v for k, v in given.items()}


def plain(dictionary):
    """An a{sv} without its signatures."""
    return {key: value for key, (_, value) in dictionary.items()}


class CallError(Exception):
    def __init__(self, name, message):
        super().__init__(f"{name}: {message}")
        self.name = name.rpartition(".")[2]
        self.message = message


class Bus:
    """A dbus-daemon of one's own. `config` is the path of a bus configuration."""

    def __init__(self, folder, config=SOURCE / "tests" / "e2e" / "bus.conf", address=None):
        self.process = subprocess.Popen(
            ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"]
            + ["--address", address or f"unix:dir={folder}"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self.address = self.process.stdout.readline().strip()
        self.env = dict(
            os.environ,
            DBUS_SESSION_BUS_ADDRESS=self.address,
            DBUS_SYSTEM_BUS_ADDRESS=self.address,
            LEDD_BUS="session",
        )
        for variable in "STATE_DIRECTORY", "RUNTIME_DIRECTORY", "NOTIFY_SOCKET", "NO_COLOR":
            self.env.pop(variable, None)

    def close(self):
        self.process.terminate()
        self.process.communicate()


class Object:
    def __init__(self, client, path, interface):
        self.client, self.path, self.interface = client, path, interface

    def message(self, member, signature=None, *body, interface=None):
        address = DBusAddress(self.path, NAME, interface or self.interface)
        return new_method_call(address, member, signature, body)

    def call(self, *arguments, **keywords):
        return self.client.send(self.message(*arguments, **keywords))

    def get(self, name):
        return self.call("Get", "ss", self.interface, name, interface=PROPERTIES)[1]

    def set(self, name, signature, value):
        self.call("Set", "ssv", self.interface, name, (signature, value), interface=PROPERTIES)


class Light(Object):
    def play(self, effect, **given):
        return plain(self.call("Play", "sa{sv}", effect, options(**given)))

    def stop(self, layer=""):
        self.call("Stop", "s", layer)

    def pixels(self):
        """Each pixel as rrggbb."""
        return self.call("GetPixels").hex(" ", 3).split()

    def layers(self):
        return [plain(layer) for layer in self.get("Layers")]

    def names(self):
        return [layer["name"] for layer in self.layers()]


class Device(Object):
    def lit(self):
        """The outputs that are not dark, with their levels."""
        return {k: round(v, 2) for k, v in self.call("GetOutputs").items() if v > 0}


class Client:
    """One connection to the bus."""

    def __init__(self, bus):
        self.connection = open_dbus_connection(bus.address, enable_fds=True)
        self.manager = Object(self, ROOT, f"{NAME}.Manager")

    def light(self, name):
        return Light(self, f"{ROOT}/light/{name.replace('-', '_')}", f"{NAME}.Light")

    def device(self, name):
        return Device(self, f"{ROOT}/device/{name.replace('-', '_')}", f"{NAME}.Device")

    def send(self, message):
        reply = self.connection.send_and_get_reply(message, timeout=PATIENCE)
        if reply.header.message_type == MessageType.error:
            raise CallError(reply.header.fields[HeaderFields.error_name], reply.body[0])
        return reply.body[0] if reply.body else None

    @contextlib.contextmanager
    def signals(self, member, path=None):
        """Yield a function that waits for the next such signal and returns its arguments."""
        rule = MatchRule(type="signal", member=member, path=path)
        self.send(message_bus.AddMatch(rule))
        with self.connection.filter(rule, queue=collections.deque()) as queue:
            yield lambda: self.connection.recv_until_filtered(queue, timeout=PATIENCE).body

    def close(self):
        self.connection.close()


class Service:
    """A program that runs as `process` and logs to `log_file`."""

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """SIGTERM, which must end in success."""
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log()
        finally:
            self.kill()

    def log(self):
        return self.log_file.read_text()


class Daemon(Client, Service):
    """A running ledd, and a connection to call it on."""

    def __init__(self, bus, folder, config, *flags, simulate=True, env=None, program=LEDD):
        super().__init__(bus)
        self.bus = bus
        self.config = folder / "ledd.conf"
        self.log_file = folder / "ledd.log"
        self.env = dict(bus.env, **(env or {}))
        self.command = [*WRAPPER, program, "--session", "--config", self.config, *flags]
        self.command += ["--simulate"] if simulate else []
        self.process = None
        self.configure(config)

    def configure(self, text):
        self.config.write_text(textwrap.dedent(text))

    def reload(self, text):
        self.configure(text)
        try:
            self.manager.call("Reload")
        except CallError as error:
            skip_if_left_out(error.message)
            raise

    def on_bus(self):
        return self.send(message_bus.NameHasOwner(NAME))

    def start(self):
        until(self.on_bus, False)
        with open(self.log_file, "ab") as log:
            self.process = subprocess.Popen(self.command, env=self.env, stderr=log)
        until(lambda: self.process.poll() is not None or self.on_bus())
        if self.process.poll() is not None:
            skip_if_left_out(self.log())
        assert self.process.poll() is None, self.log()

    def stop(self):
        """The log must also hold no complaint from a model."""
        super().stop()
        assert "breach" not in self.log(), self.log()

    def ledc(self, *arguments, status=0, **keywords):
        """Run ledc to its end, and check its exit status."""
        keywords = dict(dict(env=self.bus.env, text=True, timeout=PATIENCE), **keywords)
        result = subprocess.run([*WRAPPER, LEDC, *arguments], capture_output=True, **keywords)
        assert result.returncode == status, result.stderr
        return result


# One chip with an RGB pixel and a strip of three, for tests that need no more.
STICK = """
[device stick]
driver = htr3212
bus = 1

[light status]
device = stick
channels = rgb
outputs = 1-3

[light side-bar]
device = stick
channels = rgb
outputs = 4-12
"""
