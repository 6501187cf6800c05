"""`ledd-net mqtt` against mosquitto, with a client that does what Home Assistant does."""

import json
import signal
import subprocess

import pytest
from harness import until
from network import Broker, Home, has_mqtt, net_fixture  # noqa: F401

pytestmark = pytest.mark.skipif(not has_mqtt(), reason="built without MQTT")

CONFIG = """
[device stick]
driver = htr3212
bus = 1

[device line]
driver = gpio
lines = gpiochip0:17

[light ring]
device = stick
channels = rgb
outputs = 1-6

[light lamp]
device = stick
outputs = 7

[light private]
device = stick
outputs = 8

[group pair]
lights = ring lamp

[pattern wink]
steps = color 100ms, off 100ms

[scene locate]
priority = 80
play = ring solid color=white

[scene secret]
play = private solid
"""

VARIABLES = """
[variable theme]
title = Stick "lights"
choices = plain none aurora
default = plain

[variable quiet]
type = switch

[variable warn-below]
type = fraction
default = 15%
max = 50%

[variable offset]
type = number
default = -2.5

[variable pause]
type = duration
default = 1500ms
max = 1min

[variable accent]
type = color
default = teal

[variable banner]
type = text
"""

RED = dict(r=255, g=0, b=0)
BLUE = dict(r=0, g=0, b=255)


@pytest.fixture
def broker(folder):
    mosquitto = Broker(folder)
    yield mosquitto
    mosquitto.kill()


@pytest.fixture
def home(broker):
    broker.start()
    client = Home(broker)
    yield client
    client.close()


def section(broker, keys, host="127.0.0.1"):
    return f"[mqtt]\nhost = {host}\nport = {broker.port}\n{keys}\n"


@pytest.fixture
def bridge(net, broker):
    return lambda keys="lights = ring", **more: net("mqtt", section(broker, keys, **more))


def test_only_what_is_listed_appears_and_as_far_as_it_can(start, home, bridge):
    start(CONFIG)
    bridge("lights = pair line\nscenes = locate\nid = den\nname = The den")
    ring = home.entity("light", "ring").config
    assert set(home.entities()) == {
        *(("light", name) for name in ("ring", "lamp", "line")),
        ("switch", "locate"),
        ("binary_sensor", "stick problem"),
        ("binary_sensor", "line problem"),
    }
    assert home.count("homeassistant/light/den/light-ring/config") == 1
    assert ring.pop("origin")["name"] == "ledd-net"
    effects = ring.pop("effect_list")
    assert effects[:2] == ["off", "auto"] and {"rainbow", "wink"} < set(effects)
    assert not {"solid", "dim", "frames", "text", "clock"} & set(effects)
    assert ring == {
        "schema": "json",
        "supported_color_modes": ["rgb"],
        "brightness": True,
        "transition": True,
        "flash": True,
        "effect": True,
        "name": "ring",
        "unique_id": "ledd-den-light-ring",
        "availability_topic": "ledd/den/status",
        "state_topic": "ledd/den/light/ring/state",
        "command_topic": "ledd/den/light/ring/set",
        "device": {"identifiers": ["ledd-den"], "name": "The den", "model": "ledd"},
    }

    lamp, line = home.entity("light", "lamp"), home.entity("light", "line")
    assert lamp.config["supported_color_modes"] == ["brightness"]
    assert line.config["supported_color_modes"] == ["onoff"]
    assert "brightness" not in line.config and not line.config["transition"]
    assert line.send(state="ON") == dict(state="ON", color_mode="onoff", effect="off")
    for effect in lamp.config["effect_list"]:
        assert lamp.send(state="ON", effect=effect)["effect"] == effect


def test_colour_brightness_and_effects(start, home, bridge):
    ledd = start(CONFIG)
    bridge()
    ring, stick = home.entity("light", "ring"), ledd.device("stick")
    assert ring.state()["state"] == "OFF" and ledd.light("ring").layers() == []
    ring.send(state="ON")
    until(stick.lit, dict.fromkeys("123456", 1))

    state = dict(state="ON", color_mode="rgb", brightness=128, color=RED, effect="off")
    assert ring.send(state="ON", color=RED, brightness=128) == state
    until(stick.lit, {"1": 0.22, "4": 0.22})
    assert [layer["priority"] for layer in ledd.light("ring").layers()] == [26, 20]
    for brightness in 1, 2, 77, 254, 255, 128:
        assert ring.send(state="ON", brightness=brightness) == dict(state, brightness=brightness)

    assert ring.send(state="ON", effect="breathe") == dict(state, effect="breathe")
    assert ring.send(state="ON", color=BLUE) == dict(state, effect="breathe", color=BLUE)
    # A blue filter would leave little of a rainbow.
    assert ring.send(state="ON", effect="rainbow") == dict(state, effect="rainbow", color=BLUE)
    assert ledd.light("ring").layers()[1]["color"] == 0xFFFFFF
    assert ring.send(state="ON", effect="none") == dict(state, color=BLUE)

    ledd.light("ring").play("solid", color="lime", priority="10")
    assert ring.send(state="ON", effect="auto")["effect"] == "auto"
    until(stick.lit, {"2": 0.22, "5": 0.22})


def test_off_and_on_bring_back_what_was_there_after_a_reboot(start, home, bridge, folder):
    ledd = start(CONFIG, "--state-dir", folder)
    mqtt = bridge()
    ring, stick = home.entity("light", "ring"), ledd.device("stick")
    before = ring.send(state="ON", color=BLUE, brightness=128)
    assert ring.send(state="OFF") == dict(before, state="OFF")
    until(stick.lit, {})

    mqtt.stop()
    until(ring.availability, "offline")
    ledd.stop()
    ledd.start()
    mqtt.start()
    until(ring.availability, "online")
    assert ring.state() == dict(before, state="OFF") and stick.lit() == {}
    assert ring.send(state="ON") == before
    until(stick.lit, {"3": 0.22, "6": 0.22})


def test_off_darkens_streams_and_spares_what_is_higher(start, home, bridge):
    ledd = start(CONFIG)
    bridge()
    ring, stick, light = home.entity("light", "ring"), ledd.device("stick"), ledd.light("ring")
    with light.call("OpenStream", "a{sv}", {"priority": ("u", 25)}).to_socket() as stream:
        stream.send(bytes.fromhex("ff0000 ff0000"))
        light.play("solid", color="blue", pixels="1")
        until(lambda: ring.state()["state"], "ON")
        ring.send(state="OFF")
        until(stick.lit, {"6": 1})
        assert ring.send(state="ON")["effect"] == "auto"
        until(stick.lit, {"1": 1, "6": 1})


def test_full_brightness_leaves_a_linear_stream_exact(start, home, bridge):
    ledd = start("[device strip]\ndriver = ws2812\nspi = 0.0\npixels = 1")
    bridge("lights = strip")
    home.entity("light", "strip").send(state="ON", brightness=255, color=RED)
    options = {"priority": ("u", 25), "linear": ("b", True)}
    with ledd.light("strip").call("OpenStream", "a{sv}", options).to_socket() as stream:
        stream.send(bytes([1, 10, 128]))
        outputs = ledd.device("strip")
        until(lambda: [round(255 * v) for v in outputs.call("GetOutputs").values()], [1, 10, 128])


def test_transitions_and_flash(start, home, bridge):
    ledd = start(CONFIG)
    bridge()
    ring, light = home.entity("light", "ring"), ledd.light("ring")
    ring.send(state="ON", color=RED)
    ring.send(state="OFF", transition=3600.5)
    assert light.layers()[0]["transition"] == 3600500 and light.pixels()[0] != "000000"

    # The slow fade of one command is not used for the next.
    ring.send(state="ON")
    ring.send(state="OFF")
    until(light.pixels, ["000000"] * 2)
    ring.send(state="ON", transition=3600)
    assert light.get("Fading") and light.pixels()[0] < "800000"
    ring.send(state="ON", transition=0.05, color=BLUE)
    until(light.pixels, ["0000ff"] * 2)

    assert ring.send(state="OFF", flash=600)["state"] == "OFF"
    flash = light.layers()[0]
    assert (flash["effect"], flash["timeout"], flash["color"]) == ("blink", 600000, 0xFF)
    until(ledd.device("stick").lit, {"3": 1, "6": 1})


def test_what_ledc_changes_shows_and_what_hides_the_colour_is_logged(start, home, bridge):
    ledd = start(CONFIG)
    mqtt = bridge("lights = ring\nscenes = locate")
    ring, locate = home.entity("light", "ring"), home.entity("switch", "locate")
    ledd.ledc("play", "ring", "spin", "color=blue", "name=mqtt", "priority=20")
    until(ring.state, dict(state="ON", color_mode="rgb", brightness=255, color=BLUE, effect="spin"))
    ring.send(state="OFF", flash=600)
    ledd.ledc("stop", "ring", "mqtt-off")
    until(lambda: ring.state()["state"], "ON")
    ledd.ledc("stop", "ring", "mqtt-flash")
    assert "cannot be seen" not in mqtt.log()

    assert locate.state() == "OFF"
    ledd.ledc("scene", "locate")
    until(locate.state, "ON")
    mqtt.wait_for("ring: the colour from Home Assistant cannot be seen: it is covered by the")
    assert "layer 'locate' (priority 80" in mqtt.log()
    assert locate.send("OFF") == "OFF" and ledd.manager.get("ActiveScenes") == []
    assert locate.send("ON") == "ON" and ledd.manager.get("ActiveScenes") == ["locate"]


def test_off_reaches_a_colour_that_ledc_has_put_at_another_priority(start, home, bridge):
    ledd = start(CONFIG)
    bridge()
    ring, stick = home.entity("light", "ring"), ledd.device("stick")
    ring.send(state="ON", color=RED, brightness=128)
    ring.send(state="OFF")
    ledd.ledc("play", "ring", "solid", "color=blue", "name=mqtt")
    until(stick.lit, {"3": 1, "6": 1})
    state = dict(state="ON", color_mode="rgb", brightness=255, color=BLUE, effect="off")
    until(ring.state, state)
    assert ring.send(state="OFF") == dict(state, state="OFF")
    until(stick.lit, {})
    assert ring.send(state="ON") == state
    until(stick.lit, {"3": 1, "6": 1})


def test_the_brightness_holds_after_the_priority_has_changed(start, home, bridge):
    ledd = start(CONFIG)
    mqtt = bridge()
    ring = home.entity("light", "ring")
    ring.send(state="ON", color=RED, brightness=128)
    mqtt.stop()
    until(ring.availability, "offline")
    bridge("lights = ring\npriority = 60")
    assert home.entity("light", "ring").send(state="ON", color=BLUE)["brightness"] == 128
    until(ledd.device("stick").lit, {"3": 0.22, "6": 0.22})


@pytest.mark.parametrize("kind, name", [("light", "private"), ("text", "banner")])
def test_a_command_for_what_a_reload_has_just_removed(start, home, bridge, kind, name):
    ledd = start(CONFIG + VARIABLES)
    mqtt = bridge("lights = all\nvariables = all")
    ring, entity = home.entity("light", "ring"), home.entity(kind, name)
    mqtt.process.send_signal(signal.SIGSTOP)
    home.publish(entity.config["command_topic"], '{"state": "ON"}')
    ledd.reload((CONFIG + VARIABLES).replace(name, "other"))
    mqtt.process.send_signal(signal.SIGCONT)
    mqtt.wait_for("dropped a command")
    assert ring.send(state="ON")["state"] == "ON"


def test_variables(start, home, bridge):
    ledd = start(CONFIG + VARIABLES)
    bridge("variables = all")

    def value(name):
        return ledd.ledc("variable", name).stdout.strip()

    theme = home.entity("select", 'Stick "lights"')
    # Home Assistant would take a state of "none" for unknown.
    assert theme.config["options"] == ["plain", "(none)", "aurora"] and theme.state() == "plain"
    assert theme.send("(none)") == "(none)" and value("theme") == "none"
    assert theme.send("nonsense") == "(none)"
    ledd.ledc("variable", "theme", "aurora")
    until(theme.state, "aurora")

    quiet = home.entity("switch", "quiet")
    assert quiet.state() == "None" and quiet.send("ON") == "ON" and value("quiet") == "yes"

    warn = home.entity("number", "warn-below")
    assert [warn.config[key] for key in ("min", "max", "unit_of_measurement")] == [0, 50, "%"]
    assert warn.state() == "15" and warn.send("1") == "1" and value("warn-below") == "1%"
    assert warn.send("51") == warn.send("nan") == "1"
    offset, pause = home.entity("number", "offset"), home.entity("number", "pause")
    assert offset.state() == "-2.5" and offset.send("-1000.125") == "-1000.125"
    assert pause.state() == "1.5" and pause.config["max"] == 60 and pause.send("30") == "30"

    accent, banner = home.entity("text", "accent"), home.entity("text", "banner")
    assert accent.state() == "teal" and accent.send("#ff8000") == "#ff8000"
    assert banner.send('Grüße "+#/') == value("banner") == 'Grüße "+#/'
    assert banner.send(b"\xff") == banner.send(b"a\0b") == banner.send("\x1b[2J") == value("banner")


def test_a_failed_device_is_a_problem(board, home, bridge):
    chip = board.chip("htr3212", bus=board.bus(1), address=0x3C)
    board.start("[device stick]\ndriver = htr3212\nbus = 1\n")
    bridge("lights = stick")
    problem = home.entity("binary_sensor", "stick problem")
    assert problem.config["device_class"] == "problem" and problem.state() == "OFF"
    chip.set_present(False)
    home.entity("light", "stick").send(state="ON")
    until(problem.state, "ON")
    chip.set_present(True)
    until(problem.state, "OFF")


def test_bad_and_retained_commands_change_nothing_and_log_little(start, home, bridge):
    ledd = start(CONFIG)
    home.publish("ledd/den/light/ring/set", '{"state": "ON"}', retain=True)
    home.publish("ledd/den/scene/locate/set", "ON", retain=True)
    mqtt = bridge("lights = ring\nscenes = locate\nid = den")
    ring = home.entity("light", "ring")
    mqtt.wait_for("retained", 2)
    home.publish("ledd/den/light/ring/set", "", retain=True)
    home.publish("ledd/den/light/private/set", '{"state": "ON"}')
    home.publish("ledd/den/scene/secret/set", "ON")
    home.publish("ledd/den/device/stick/set", "ON")
    for payload in 10 * [
        "ON",
        '{"state": "ON"',
        '{"state": "ON", "color": {"r": 256, "g": 0, "b": 0}}',
        '{"state": "ON", "brightness": 100, "effect": "text"}',
        '{"state": "ON", "effect": "solid priority=100"}',
        json.dumps({"state": "ON", "padding": "x" * 100000}),
    ]:
        assert ring.send(payload)["state"] == "OFF"
    assert ledd.light("ring").layers() == ledd.light("private").layers() == []
    assert len(mqtt.log().splitlines()) < 10


def test_it_announces_itself_again_and_removes_what_is_no_longer_listed(start, home, bridge):
    ledd = start(CONFIG)
    foreign = "homeassistant/light/den/light-other/config"
    home.publish(foreign, '{"name": "other"}', retain=True)
    mqtt = bridge("lights = ring lamp\nscenes = all\nid = den")
    lamp = home.entity("light", "lamp")
    home.publish("homeassistant/status", "online")
    until(lambda: home.count("homeassistant/light/den/light-lamp/config"), 2)
    until(lambda: home.count(lamp.config["state_topic"]), 2)

    ledd.reload(CONFIG.replace("scene secret", "scene open"))
    until(lambda: {name for kind, name in home.entities() if kind == "switch"}, {"locate", "open"})

    lamp.send(state="OFF")
    mqtt.stop()
    mqtt.configure(mqtt.config.read_text().replace("lamp\nscenes = all", "lump"))
    mqtt.start()
    until(lambda: {name for _, name in home.entities()}, {"ring", "stick problem", "other"})
    until(lamp.state, "")
    until(ledd.light("lamp").layers, [])
    assert "listed, but unknown to ledd: light 'lump'" in mqtt.log()


def test_it_outlasts_ledd_and_the_broker_with_a_line_for_each(start, broker, bridge):
    mqtt = bridge("lights = ring\nid = den", host="localhost")
    mqtt.wait_for("cannot connect to the broker")
    broker.start()
    home = Home(broker)
    until(lambda: home.last("ledd/den/status"), "offline")
    ledd = start(CONFIG)
    ring = home.entity("light", "ring")
    ledd.kill()
    until(ring.availability, "offline")
    home.close()

    broker.kill()
    mqtt.wait_for("lost the broker")
    ledd.start()
    mqtt.wait_for("ledd is back", 2)
    broker.start()
    home = Home(broker)
    assert home.entity("light", "ring").send(state="ON")["state"] == "ON"
    assert len(mqtt.log().splitlines()) == 8, mqtt.log()

    mqtt.process.send_signal(signal.SIGKILL)
    mqtt.process.wait()
    until(lambda: home.last("ledd/den/status"), "offline")
    home.close()


def test_a_wrong_password_is_explained_and_no_password_is_logged(start, broker, bridge, folder):
    start(CONFIG)
    users, secret = folder / "users", folder / "secret"
    subprocess.run(["mosquitto_passwd", "-c", "-b", users, "ledd", "sesame; #1"], check=True)
    broker.start(f"password_file {users}")
    secret.write_text("sesame\n")
    mqtt = bridge(f"lights = ring\nuser = ledd\npassword-file = {secret}")
    mqtt.wait_for("not authorised")
    mqtt.stop()
    assert "sesame" not in mqtt.log()

    secret.write_bytes(b"\xef\xbb\xbfsesame; #1\r\n")
    mqtt.command.append("--verbose")
    mqtt.start()
    mqtt.wait_for("connected to the broker")
    assert "sesame" not in mqtt.log()


def make_certificate(folder, name):
    key, certificate = folder / f"{name}.key", folder / f"{name}.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    command += " -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run(
        [*command.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    return key, certificate


@pytest.mark.parametrize(
    "host, trusted, expected",
    [
        ("localhost", "broker", "connected to the broker"),
        ("127.0.0.1", "broker", "host name verification failed"),
        ("localhost", "other", "certificate verify failed"),
    ],
)
def test_tls_checks_the_certificate_and_its_name(broker, bridge, folder, host, trusted, expected):
    key, certificate = make_certificate(folder, "broker")
    make_certificate(folder, "other")
    broker.start(f"allow_anonymous true\nkeyfile {key}\ncertfile {certificate}")
    mqtt = bridge(f"lights = ring\nca-file = {folder / trusted}.pem", host=host)
    mqtt.wait_for("the broker")
    assert expected in mqtt.log()
