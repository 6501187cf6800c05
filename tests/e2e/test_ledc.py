"""The verbs of ledc that do one thing and return."""

import contextlib
import json
import os
import re
import shlex

import pytest
from clients import CONFIG, env_with_ledc, ledc, run
from harness import LEDC, PATIENCE, SOURCE, WRAPPER, Bus, until
from jeepney import DBusAddress, HeaderFields, new_method_call
from jeepney.io.blocking import open_dbus_connection


@pytest.fixture
def daemon(start):
    return start(CONFIG)


def answer(daemon, *arguments):
    return json.loads(daemon.ledc("--json", *arguments).stdout)


def test_set_off_and_stop(daemon):
    result = daemon.ledc("set", "STATUS,power_led", "#ff8000")
    assert (result.stdout, result.stderr) == ("", "")
    assert daemon.ledc("get", "status").stdout == "#ff8000\n"
    daemon.ledc("off", "all", "name=night", "priority=90")
    assert daemon.light("status").pixels() == ["000000"]
    daemon.ledc("stop", "all", "night")
    assert daemon.light("status").pixels() == ["ff8000"]

    daemon.ledc("set", "status", "blue", "name=other")
    daemon.ledc("stop", "status,staus", status=1)
    assert daemon.light("status").names() == ["other", "default"]
    daemon.ledc("stop", "status")
    assert daemon.light("status").names() == ["other"]
    daemon.ledc("stop", "--all", "status")
    assert daemon.light("status").names() == []


def test_stop_says_when_it_is_given_an_effect_for_a_layer(daemon):
    daemon.ledc("play", "status", "blink")
    assert "is called 'default'" in daemon.ledc("stop", "status", "blink").stderr
    daemon.ledc("play", "status", "blink", "name=blink")
    assert daemon.ledc("stop", "status", "blink").stderr == ""
    assert daemon.light("status").names() == ["default"]


def test_set_is_one_call(daemon, bus):
    with open_dbus_connection(bus.address) as spy:
        address = DBusAddress(
            "/org/freedesktop/DBus", "org.freedesktop.DBus", "org.freedesktop.DBus.Monitoring"
        )
        call = new_method_call(address, "BecomeMonitor", "asu", (["type=method_call"], 0))
        spy.send_and_get_reply(call)
        daemon.ledc("set", "status", "red")
        daemon.light("status").stop()
        calls = {}
        while "Stop" not in calls.get(daemon.connection.unique_name, []):
            fields = spy.receive(timeout=PATIENCE).header.fields
            sender = fields.get(HeaderFields.sender)
            calls.setdefault(sender, []).append(fields[HeaderFields.member])
    assert ["Hello", "PlayLayers"] in calls.values()


def test_set_loads_no_library_that_it_does_not_need(bus):
    needed = re.findall(r"NEEDED.*\[lib([a-z]+)", run(bus, "readelf", "--dynamic", LEDC).stdout)
    sanitized = any(name.endswith("san") for name in needed)
    assert sanitized or set(needed) - {"dl", "pthread"} == {"ledd", "c"}


@pytest.mark.parametrize(
    "words, pixel",
    [
        (["255,0,0"], "ff0000"),
        (["255,", "128,", "0"], "ff8000"),
        (["light blue"], "add8e6"),
        (["light", "blue", "priority=60"], "add8e6"),
    ],
)
def test_set_takes_a_colour_of_several_words(daemon, words, pixel):
    daemon.ledc("set", "status", *words)
    assert daemon.light("status").pixels() == [pixel]


def test_get_prints_rows(daemon):
    daemon.ledc("set", "panel", "red", "pixels=6")
    rows = [line.split() for line in daemon.ledc("get", "panel").stdout.splitlines()]
    assert [len(row) for row in rows] == [5] * 9
    assert rows[1][:3] == ["#000000", "#ff0000", "#000000"]
    assert answer(daemon, "get", "pair") == {
        "lights": [{"name": "pair", "pixels": ["#000000", "#000000"]}]
    }


@pytest.mark.parametrize("words", [["-5°"], ["----"], ["a=b c"], ["--", "--json"]])
def test_text_is_taken_as_it_is(daemon, words):
    daemon.ledc("text", "panel", *words)
    assert daemon.light("panel").layers()[0]["text"] == words[-1]


def test_list(daemon):
    rows = [line.split() for line in daemon.ledc("list").stdout.splitlines()]
    assert ["panel", "matrix", "5x9", "rgb", "grid"] in rows
    assert ["power-led", "single", "1", "mono", "stick"] in rows
    assert ["alarm", "off"] in rows

    state = answer(daemon, "list")
    assert [light["name"] for light in state["lights"]] == ["pair", "panel", "power-led", "status"]
    assert state["devices"][0]["current"] is None
    assert state["devices"][1]["unused_outputs"] == ["11", "12"]


def test_status_says_who_owns_a_light(daemon):
    daemon.light("status").play("solid", color="blue")
    daemon.ledc("set", "status", "white", "timeout=2h", "priority=70")
    until(lambda: daemon.device("stick").get("Current") > 1)
    text = daemon.ledc("status", "status").stdout
    assert re.search(r"temporary: solid .*priority 70, (1h 59|2h 0)min left\n.*\n  default:", text)
    assert f"pid {os.getpid()}" in text and "hidden: it is covered" in text
    assert re.search(r"stick .* about [1-9][\d.]* mA", text) and "grid" not in text

    top, beneath = answer(daemon, "status", "status")["lights"][0]["layers"]
    assert (top["color"], top["timeout"], beneath["pid"]) == ("#ffffff", 7200000, os.getpid())


def test_effects(daemon):
    text = daemon.ledc("effects").stdout
    assert re.search(r"^wink ", text, re.M) and "duty=50%" in text
    assert re.search(r"period +duration .*\(4s\)", daemon.ledc("effects", "Breathe").stdout)
    [blink] = answer(daemon, "effects", "blink")["effects"]
    scopes = {option["name"]: option["scope"] for option in blink["options"]}
    assert (scopes["duty"], scopes["priority"]) == ("effect", "layer")


def test_brightness(daemon):
    assert daemon.ledc("brightness").stdout == "100%\n"
    daemon.ledc("brightness", "30%")
    for _ in range(3):
        daemon.ledc("brightness", "-10%")
    assert daemon.manager.get("Brightness") == 0
    daemon.ledc("brightness", "-10%")
    assert answer(daemon, "brightness", "+0.25") == {"brightness": 0.25}

    daemon.ledc("brightness", "pair", "0.5")
    daemon.ledc("brightness", "pair,status", "+10%")
    assert daemon.ledc("brightness", "pair,status").stdout == "pair 60%\nstatus 100%\n"


def test_scene(daemon):
    layers = answer(daemon, "scene", "alarm", "timeout=1h")["layers"]
    assert [(layer["light"], layer["timeout"]) for layer in layers] == [
        ("pair", 3600000),
        ("status", 3600000),
    ]
    daemon.ledc("scene", "alarm", "off")
    assert daemon.manager.get("ActiveScenes") == []


@pytest.mark.parametrize(
    "words",
    [["set", "all", "red"], ["scene", "alarm"], ["stream", "status"], ["text", "panel", "x"]],
)
def test_one_line_says_why_it_cannot_be_seen(daemon, words):
    daemon.ledc("off", "all", "name=night", "priority=99")
    [line] = daemon.ledc(*words, input="").stderr.splitlines()
    assert "not visible" in line and "night" in line


def test_brightness_0_hides(daemon):
    assert daemon.ledc("brightness", "0").stderr == ""
    assert "brightness" in daemon.ledc("set", "status", "red").stderr
    assert "overall brightness is 0" in daemon.ledc("brightness", "status", "50%").stderr


def test_failed_device(start, folder):
    daemon = start(f"[device stick]\ndriver = htr3212\nbus = {folder}/i2c-9", simulate=False)
    until(lambda: daemon.device("stick").get("State"), "failed")
    assert re.search(r"stick .* failed: .*i2c-9", daemon.ledc("status").stdout)
    assert "failed" in daemon.ledc("set", "stick", "white").stderr
    assert "failed" in daemon.ledc("brightness", "stick", "50%").stderr


def test_reload(daemon):
    daemon.configure(CONFIG + "[light extra]\ndevice = stick\noutputs = 13\n")
    assert re.search(r"ledd.conf:\d+: ", daemon.ledc("reload", status=1).stderr)
    daemon.configure(CONFIG + "[light extra]\ndevice = stick\noutputs = 12\n")
    daemon.ledc("reload")
    assert daemon.ledc("get", "extra").stdout == "#000000\n"


def test_wrong_words_are_named_and_change_nothing(daemon):
    for command, words in {
        "set staus red": "did you mean 'status'",
        "get staus": "did you mean 'status'",
        "brightness staus": "did you mean 'status'",
        "set status gren": "'green'",
        "play status brethe": "did you mean 'breathe'",
        "effects brethe": "did you mean 'breathe'",
        "play status blink perod=1s": "did you mean 'period'",
        "scene alram": "did you mean 'alarm'",
        "brightness 40": "40%",
        "brightness status bright": "not a fraction",
        "text panel \udcff": "not valid UTF-8",
    }.items():
        assert words in daemon.ledc(*command.split(), status=1).stderr, command
    assert not any(light["layers"] for light in answer(daemon, "status")["lights"])


@pytest.mark.parametrize(
    "command, words",
    [
        ("", "ledc --help"),
        ("stauts", "did you mean 'status'"),
        ("set status", "unquoted #"),
        ("set status priority=9", "colour comes first"),
        ("set status orange red", "'red' is not KEY=VALUE"),
        ("play status", "Usage: ledc play LIGHT EFFECT"),
        ("play status blink fast", "'fast' is not KEY=VALUE"),
        ("play status blink --wiat", "did you mean '--wait'"),
        ("play status blink --color red", "an option is written color=VALUE"),
        ("record a.gif --timeout=5s", "an option is written timeout=5s"),
        ("play status blink --wait=1", "takes no value"),
        ("play status blink --", "command is missing"),
        ("stop status a --all", "not both"),
        ("scene alarm of", "neither on nor off"),
        ("stream status --rate", "needs a value"),
        ("stream status --rate=0", "frames a second"),
        ("list more", "unexpected 'more'"),
        ("\x1b[2J", "'?[2J'"),
    ],
)
def test_wrong_usage(bus, command, words):
    result = ledc(bus, *command.split(), status=2, input="")
    assert words in result.stderr and result.stdout == ""


def test_every_verb_has_help_with_examples(bus):
    text = ledc(bus, "--help").stdout
    verbs = re.findall(r"^  ([a-z]+) ", text.partition("Flags:")[0], re.M)
    assert {"list", "set", "play", "stream"} <= set(verbs)
    for verb in verbs:
        assert verb in ledc(bus, verb, "--help").stdout.partition("Examples:")[2]
    assert re.fullmatch(r"ledc [\d.]+\n", ledc(bus, "--version").stdout)


def test_without_a_daemon_or_a_bus(bus, folder):
    assert "ledd --session" in ledc(bus, "list", status=1).stderr
    errors = ledc(bus, "--system", "set", "status", "red", status=1).stderr
    assert "not running on the system bus" in errors and "Start it with" in errors

    env = dict(bus.env, DBUS_SESSION_BUS_ADDRESS="", XDG_RUNTIME_DIR=str(folder))
    assert f"{folder}/bus" in ledc(bus, "monitor", env=env, status=1).stderr


def test_without_a_device(start):
    daemon = start("")
    advice = daemon.ledc("list").stdout
    assert all(words in advice for words in ("/sys/class/leds", "--discover", "[device stick]"))
    assert answer(daemon, "list")["devices"] == []
    for command in "set status red", "set all red", "get status":
        assert "[device]" in daemon.ledc(*command.split(), status=1).stderr


class TestUnderAPolicy:
    @pytest.fixture
    def bus(self, folder):
        policy = folder / "bus.conf"
        deny = '<deny send_destination="org.ledd.Ledd1" send_type="method_call"/></policy>'
        policy.write_text((SOURCE / "tests/e2e/bus.conf").read_text().replace("</policy>", deny))
        with contextlib.closing(Bus(folder, policy)) as private:
            yield private

    def test_refusal_names_the_group(self, daemon):
        assert "usermod -aG leds" in daemon.ledc("--system", "off", "all", status=1).stderr


@pytest.mark.parametrize(
    "words, cause",
    [
        ("list >/dev/full", "cannot write"),
        ("--json list >&-", "cannot write"),
        ("stream status <&-", "cannot read"),
    ],
)
def test_a_full_or_closed_descriptor_is_a_failure(daemon, bus, words, cause):
    command = f"{shlex.join([*WRAPPER, str(LEDC)])} {words}"
    assert cause in run(bus, "sh", "-c", command, status=1).stderr


def test_completion_offers_live_names(daemon, bus, folder):
    env = env_with_ledc(bus, folder)
    script = '. "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _ledc ledc; echo "${COMPREPLY[@]}"'
    extra = "[group both]\nlights = pair status\n[scene up]\nwhen = link:lo\nplay = panel solid\n"
    daemon.configure(CONFIG + extra)
    daemon.ledc("reload")
    daemon.ledc("set", "status", "red", "name=mine")
    for line, expected in {
        "ledc sc": "scene",
        "ledc --json set p": "pair panel power-led",
        "ledc get status,po": "status,power-led",
        "ledc play status w": "wink",
        "ledc play status blink du": "duty=",
        "ledc play status blink --w": "--wait",
        "ledc off all pr": "priority=",
        "ledc scene ": "alarm up",
        "ledc scene alarm o": "on off opacity=",
        "ledc scene alarm on val": "value=",
        "ledc stop status ": "mine",
        "ledc diagnose ": "grid stick",
        "ledc drive ": "",
        "ledc play status c": "candle",
        "ledc play panel c": "candle clock countdown",
        "ledc play status blink color2=r": "red",
        "ledc text panel hi align=": "auto left center right",
        "ledc on status persist=": "yes no",
        "ledc toggle status col": "color=",
        "ledc stream status i": "idle=",
        "ledc watch status t": "timeout=",
        "ledc reload ": "",
        "ledc off bo": "both",
        "ledc sensor link:": "lo",
        "ledc brightness pair d": "default",
        "ledc image panel a.png fit=co": "contain cover",
    }.items():
        result = run(bus, "bash", "-c", script, SOURCE / "clients/completion/ledc", line, env=env)
        assert (result.stdout.strip(), result.stderr) == (expected, ""), line
