"""The verbs of ledc that stay: --wait, -- COMMAND, stream and monitor."""

import json
import signal

import pytest
from clients import CONFIG, running
from harness import NAME, PATIENCE, ROOT, Client, until
from jeepney import DBusAddress, HeaderFields, MessageType, new_method_return, new_signal
from jeepney.bus_messages import message_bus


@pytest.fixture
def daemon(start):
    return start(CONFIG)


def restart(daemon):
    daemon.kill()
    daemon.start()


def test_wait_catches_a_layer_that_ends_at_once(daemon):
    for _ in range(10):
        lines = daemon.ledc("--json", "set", "all", "red", "timeout=1ms", "--wait").stdout
        ends = [json.loads(line)["reason"] for line in lines.splitlines()[1:]]
        assert ends == ["finished"] * 4


def test_wait_outlasts_other_layers_and_lights(daemon, bus):
    with running(bus, "--json", "play", "status,pair", "blink", "--wait") as ledc:
        ledc.line()
        daemon.ledc("set", "status", "red", "timeout=1ms", "--wait")
        daemon.light("pair").stop()
        assert ledc.event("layer-ended")["light"] == "pair"
        daemon.light("status").play("solid")
        assert ledc.event("layer-ended")["reason"] == "replaced"
        ledc.finish()


def test_wait_gives_up_when_the_daemon_stays_away(daemon, bus):
    with running(bus, "--json", "play", "status", "blink", "--wait") as ledc:
        ledc.line()
        daemon.kill()
        assert "did not come back" in ledc.finish(1)


def test_wait_fails_when_a_restart_loses_the_layer(daemon, bus):
    with running(bus, "--json", "play", "status", "blink", "--wait") as ledc:
        ledc.line()
        restart(daemon)
        assert "restarted without the layer" in ledc.finish(1)


@pytest.mark.parametrize("late", [False, True])
def test_bound_layer_is_followed_over_a_restart(start, bus, folder, late):
    daemon = start(CONFIG, "--runtime-dir", folder)
    with running(bus, "--json", "set", "status", "red", "bind=yes", "--wait") as ledc:
        [layer] = json.loads(ledc.line())["layers"]
        if late:
            ledc.send_signal(signal.SIGSTOP)
        daemon.stop()
        daemon.start()
        until(daemon.light("status").names, [layer["name"]])
        daemon.light("status").stop("*")
        ledc.send_signal(signal.SIGCONT)
        ledc.finish()


def test_bind_without_waiting_is_pointed_out(daemon):
    assert "--wait" in daemon.ledc("set", "status", "red", "bind=yes").stderr


@pytest.mark.parametrize(
    "command, status",
    [
        (["sh", "-c", "exit 7"], 7),
        (["sh", "-c", "kill $$"], 143),
        (["./absent"], 127),
        (["/"], 126),
    ],
)
def test_command_status_is_passed_on(daemon, command, status):
    daemon.ledc("play", "status", "blink", "--", *command, status=status)
    assert daemon.light("status").names() == []


def test_command_is_not_run_for_a_refused_layer(daemon):
    assert daemon.ledc("play", "status", "blonk", "--", "echo", "ran", status=1).stdout == ""


@pytest.mark.parametrize("words", [["set", "status", "red"], ["scene", "alarm"]])
def test_layer_lasts_while_the_command_runs(daemon, bus, words):
    light = daemon.light("status")
    light.play("solid", color="blue")
    with running(bus, *words, "--", "cat") as ledc:
        until(light.pixels, ["ff0000"])
        ledc.finish()
    assert light.pixels() == ["0000ff"]


@pytest.mark.parametrize("number, status", [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_layer_goes_when_ledc_is_killed(daemon, bus, number, status):
    with running(bus, "set", "status", "red", "--", "cat") as ledc:
        ledc.stdin.write(b"started\n")
        ledc.line()
        ledc.send_signal(number)
        assert ledc.wait(PATIENCE) == status
        until(daemon.light("status").names, [])


def test_command_gets_its_layer_back_from_a_daemon_that_forgot(daemon, bus):
    with running(bus, "set", "status", "red", "--", "cat") as ledc:
        ledc.stdin.write(b"started\n")
        ledc.line()
        restart(daemon)
        until(daemon.light("status").pixels, ["ff0000"])
        assert ledc.finish() == ""


def test_losing_the_bus_ends_a_wait_but_not_a_command(daemon, bus):
    with running(bus, "--json", "off", "pair", "--wait") as waiting:
        with running(bus, "--json", "off", "status", "--", "cat") as commanding:
            waiting.line()
            commanding.line()
            daemon.kill()
            bus.process.kill()
            assert "bus is lost" in waiting.finish(1)
            commanding.stdin.write(b"alive\n")
            assert commanding.line() == "alive\n"
            commanding.finish()


def test_stream_shows_the_newest_frame_however_it_is_split(daemon, bus):
    light = daemon.light("pair")
    with running(bus, "stream", "pair") as ledc:
        ledc.stdin.write(bytes(600000) + b"abcdef" + b"AB")
        until(light.pixels, ["616263", "646566"])
        ledc.stdin.write(b"CDEF")
        until(light.pixels, ["414243", "444546"])
        assert ledc.finish() == ""
    until(light.names, [])


def test_stream_of_depth_16(daemon, bus):
    with running(bus, "stream", "status", "depth=16") as ledc:
        ledc.stdin.write(bytes.fromhex("0000 ffff 0080"))
        until(daemon.light("status").pixels, ["00ff80"])
        ledc.stdin.write(b"abc")
        assert "is 6 bytes" in ledc.finish(1)


def test_stream_from_a_file(daemon, bus, folder):
    (folder / "frames").write_bytes(b"abcABC")
    with open(folder / "frames") as file:
        with running(bus, "stream", "status", "--rate", "0.01", stdin=file):
            until(daemon.light("status").pixels, ["616263"])
    with open(folder / "frames") as file:
        daemon.ledc("stream", "status", "--rate=100", stdin=file)
    with open(folder / "frames") as file:
        result = daemon.ledc("--json", "stream", "panel", stdin=file, status=1)
    assert "is 135 bytes" in result.stderr and result.stdout == ""


def test_stream_needs_lights_of_one_size(daemon):
    daemon.ledc("stream", "status,power-led", input="abc")
    assert "differ in size" in daemon.ledc("stream", "all", input="", status=1).stderr


def test_stream_outlives_a_restart_and_ends_with_its_layer(daemon, bus):
    light = daemon.light("status")
    with running(bus, "--json", "stream", "status") as ledc:
        ledc.line()
        ledc.stdin.write(b"abc")
        until(light.pixels, ["616263"])
        restart(daemon)
        until(light.pixels, ["616263"])
        light.stop("*")
        assert ledc.wait(PATIENCE) == 0


def test_monitor(daemon, bus):
    with running(bus, "--json", "monitor") as ledc:
        ledc.event("daemon-running")
        daemon.light("power-led").play("solid", name="mine")
        assert ledc.event("layer-started")["layer"]["name"] == "mine"
        daemon.light("power-led").stop("mine")
        event = ledc.event("layer-ended")
        assert (event["light"], event["reason"]) == ("power-led", "stopped")
        daemon.ledc("brightness", "pair", "40%")
        assert ledc.event("brightness")["brightness"] == 0.4
        daemon.ledc("scene", "alarm")
        assert ledc.event("scenes")["active_scenes"] == ["alarm"]

        daemon.configure(CONFIG.replace("power-led", "new-led"))
        daemon.ledc("reload")
        assert ledc.event("light-removed")["light"] == "power-led"
        assert ledc.event("light-added")["light"] == "new-led"

        restart(daemon)
        ledc.event("daemon-left")
        ledc.event("daemon-running")
        daemon.light("panel").play("solid")
        while ledc.event("device-state")["device"] != "grid":
            pass
        ledc.terminate()
        ledc.finish()


def test_monitor_prints_a_standing_fault_and_then_only_changes(start, bus, folder):
    daemon = start(f"[device stick]\ndriver = htr3212\nbus = {folder}/i2c-9", simulate=False)
    until(lambda: daemon.device("stick").get("State"), "failed")
    with running(bus, "monitor") as ledc:
        assert ledc.line().endswith(" ledd: running\n")
        assert " stick: device failed: " in ledc.line()
        daemon.ledc("reload")
        daemon.ledc("brightness", "100%")
        daemon.ledc("brightness", "40%")
        assert ledc.line().endswith(" ledd: brightness 40%\n")


class Impostor(Client):
    """Stands in for a ledd with a key to press, which passes on any text that it is given."""

    TEXT = 'a\x1b[2J\n\x9b\u202e"\\é'
    DEVICE = f"{ROOT}/device/front"

    def serve_state(self):
        layer = {"name": ("s", "x"), "program": ("s", self.TEXT), "summary": ("s", self.TEXT)}
        objects = {
            f"{ROOT}/light/a": {f"{NAME}.Light": {"Layers": ("aa{sv}", [layer])}},
            self.DEVICE: {f"{NAME}.Device": {"Name": ("s", "front"), "Error": ("s", self.TEXT)}},
        }
        for signature, body in ("a{sv}", {}), ("a{oa{sa{sv}}}", objects):
            call = self.connection.receive(timeout=PATIENCE)
            while call.header.message_type != MessageType.method_call:
                call = self.connection.receive(timeout=PATIENCE)
            self.connection.send(new_method_return(call, signature, (body,)))
        return call.header.fields[HeaderFields.sender]

    def press(self, key, destination):
        address = DBusAddress(self.DEVICE, interface=f"{NAME}.Device")
        message = new_signal(address, "Key", "sb", (key, True))
        message.header.fields[HeaderFields.destination] = destination
        self.connection.send(message)
        self.send(message_bus.GetId())


@pytest.fixture
def impostor(bus):
    client = Impostor(bus)
    client.send(message_bus.RequestName(NAME))
    yield client
    client.close()


def test_text_from_others_stays_text(impostor, bus):
    with running(bus, "status") as ledc:
        impostor.serve_state()
        assert ledc.stdout.read().decode().count('a?[2J???"\\é') == 3
    with running(bus, "--json", "status") as ledc:
        impostor.serve_state()
        line = ledc.line()
    assert line[:-1].isprintable()
    assert json.loads(line)["lights"][0]["layers"][0]["program"] == Impostor.TEXT


def test_monitor_shows_keys_but_only_the_daemon_s(impostor, bus):
    with running(bus, "monitor") as ledc:
        impostor.serve_state()
        address = impostor.serve_state()
        assert ledc.line().endswith(" ledd: running\n")
        stranger = Impostor(bus)
        stranger.press("forged", address)
        stranger.close()
        impostor.press("power", address)
        assert ledc.line().endswith(" front: key power pressed\n")
