"""A ledc that waits is sent nothing about other programs' layers."""

import contextlib
import json
import select
import socket
import threading

import pytest
from clients import CONFIG, running
from harness import until


class Tap:
    """Passes one connection on to the bus, and keeps what the bus sends to it."""

    def __init__(self, bus, folder):
        self.received = b""
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(folder / "tap"))
        self.listener.listen()
        self.env = dict(bus.env, DBUS_SESSION_BUS_ADDRESS=f"unix:path={folder}/tap")
        kind, _, name = bus.address.split(",")[0].partition("=")
        self.target = "\0" + name if kind.endswith("abstract") else name
        threading.Thread(target=self.pass_on, daemon=True).start()

    def pass_on(self):
        with self.listener, self.listener.accept()[0] as near, socket.socket(socket.AF_UNIX) as far:
            far.connect(self.target)
            with contextlib.suppress(ConnectionError):
                while data := (ready := select.select([near, far], [], [])[0][0]).recv(65536):
                    if ready is far:
                        self.received += data
                    (near if ready is far else far).sendall(data)

    def signals(self):
        return [self.received.count(member) for member in (b"LayerEnded", b"PropertiesChanged")]


def others_play(daemon, name):
    """On the waiter's light under other names, and elsewhere under its name."""
    for i in range(5):
        daemon.light("status").play("solid", name=f"other-{i}")
        daemon.light("status").stop(f"other-{i}")
        daemon.light("panel").play("solid", name=name)
        daemon.light("panel").stop(name)
        daemon.manager.set("Brightness", "d", 1 - i / 10)


@pytest.mark.parametrize("restart", [None, "remembering", "forgetting"])
@pytest.mark.parametrize("words", [["set", "status,pair", "red"], ["scene", "alarm"]])
@pytest.mark.parametrize("stay", [["bind=yes", "--wait"], ["--", "cat"]])
def test_a_waiter_hears_only_of_its_own_layers(start, bus, folder, words, stay, restart):
    daemon = start(CONFIG, *(["--runtime-dir", folder] if restart == "remembering" else []))
    tap = Tap(bus, folder)
    with running(bus, "--json", *words, *stay, env=tap.env) as ledc:
        name = json.loads(ledc.line())["layers"][0]["name"]
        if restart:
            daemon.stop()
            daemon.start()
        if restart == "forgetting":
            ledc.line()
        until(daemon.light("status").names, [name])

        others_play(daemon, name)
        for light in "status", "pair":
            daemon.light(light).stop(name)
        until(lambda: tap.signals()[0] >= 2)
        ledc.finish()
    assert tap.signals() == [2, 0]


def test_a_waiter_on_very_many_lights(start, bus, folder):
    config = "[device grid]\ndriver = htr3229\nbus = 1\n"
    for i in range(100):
        config += f"[light l{i}]\ndevice = grid\noutputs = {i // 15 + 1}.{i % 15 + 1}\n"
    daemon = start(config)
    tap = Tap(bus, folder)
    with running(bus, "--json", "set", "all", "red", "--wait", env=tap.env) as ledc:
        ledc.line()
        daemon.ledc("set", "all", "blue", "timeout=1ms", "--wait")
        daemon.ledc("stop", "all")
        ledc.finish()
    assert tap.signals() == [100, 0]


def test_a_wait_ends_when_its_light_goes(start, bus):
    daemon = start(CONFIG)
    with running(bus, "--json", "set", "power-led", "red", "--wait") as ledc:
        ledc.line()
        daemon.configure(CONFIG.replace("power-led", "new-led"))
        daemon.ledc("reload")
        event = ledc.event("layer-ended")
        assert (event["light"], event["reason"]) == ("power-led", "removed")
        ledc.finish()
