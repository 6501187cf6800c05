"""What a subscriber to ledd's signals is sent, and what one that hangs can cost."""

import signal
import time

import pytest
from harness import NAME, SOURCE, STICK, Bus, Client, plain, until
from jeepney import MatchRule
from jeepney.bus_messages import message_bus

LIMIT = 300_000
METER = "[scene meter]\nwhen = always\nplay = side-bar progress value={battery}\n"


@pytest.fixture
def bus(folder):
    """A bus that holds little for a subscriber, where the system bus holds 127 MiB."""
    limits = "".join(
        f'<limit name="max_{way}_bytes">{LIMIT}</limit>' for way in ("incoming", "outgoing")
    )
    text = (SOURCE / "tests/e2e/bus.conf").read_text()
    (folder / "bus.conf").write_text(text.replace("</busconfig>", limits + "</busconfig>"))
    private = Bus(folder, folder / "bus.conf")
    yield private
    private.close()


def owner(client):
    return client.send(message_bus.GetNameOwner(NAME))


def test_a_subscriber_that_hangs_costs_only_a_new_connection(start, bus):
    ledd = start(STICK)
    first_name = owner(ledd)
    holder, leaver, hung, writer = (Client(bus) for _ in range(4))
    held = holder.light("status").play("solid", color="red", name="held", bind="yes")
    leaver.light("status").play("solid", name="left", bind="yes", priority="1")
    hung.send(message_bus.AddMatch(MatchRule(type="signal", sender=NAME)))

    def announce_much():
        large = {"pixels": ("s", "0," * 20_000 + "0")}
        writer.connection.send(writer.light("side-bar").message("Play", "sa{sv}", "solid", large))
        return "a subscriber or another client hangs" in ledd.log()

    until(announce_much)
    leaver.close()
    until(lambda: "joined the session bus" in ledd.log())
    assert owner(ledd) != first_name
    status = ledd.light("status")
    until(lambda: [layer["id"] for layer in status.layers()], [held["id"]])
    assert ledd.device("stick").lit()["1"] == 1
    holder.close()
    until(status.layers, [])


def test_a_bus_that_is_only_slow_keeps_its_connection(start, bus):
    ledd = start(STICK)
    first_name = owner(ledd)
    with ledd.signals("LayerEnded") as ended:
        ledd.light("status").play("solid", timeout="300ms")
        bus.process.send_signal(signal.SIGSTOP)
        try:
            time.sleep(4)  # longer than ledd bears with a bus that runs and does not read
        finally:
            bus.process.send_signal(signal.SIGCONT)
        assert ended()[2] == "finished"
    assert owner(ledd) == first_name and ledd.log() == ""


def test_readings_are_announced_sparingly_but_the_last_one_always(start):
    ledd = start(STICK + METER)
    bar = ledd.light("side-bar")
    values = []
    with ledd.signals("PropertiesChanged", bar.path) as changed:
        began = time.monotonic()
        for percent in range(1, 41):
            ledd.manager.call("OverrideSensor", "ss", "battery", f"{percent}%")
            time.sleep(0.025)
        while values[-1:] != [0.4]:
            values += [plain(layer)["value"] for layer in plain(changed()[1])["Layers"]]
    assert len(values) <= 2 + (time.monotonic() - began)
