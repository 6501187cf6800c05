"""Scenes that start themselves, with readings that are overridden or come from a file."""

import re
import struct
import subprocess
import time

import pytest
from fake_logind import Logind
from harness import LEDD, STICK, WRAPPER, CallError, Client, options, until
from rules import put, readings, scene, sensors


def override(ledd, name, value):
    ledd.manager.call("OverrideSensor", "ss", name, value)


@pytest.fixture
def level(start, folder):
    """level(SCENES, FIRST) runs ledd with a sensor `level`, which ledd.level(N) sets to N%."""

    def run(scenes, first):
        put(folder / "run", level=first)
        sensor = f"[sensor level]\nfile = {folder}/run/level\nmax = 100\n"
        flags = "--runtime-dir", folder / "runtime", "--state-dir", folder / "state"
        ledd = start(STICK + sensor + scenes, *flags)

        def set_level(value):
            put(folder / "run", level=value)
            until(lambda: readings(ledd)["level"], f"{value}%" if value != "" else "unknown")

        ledd.level = set_level
        set_level(first)
        return ledd

    return run


def test_an_override_starts_a_scene_and_the_layer_says_why(level):
    ledd = level(scene("low", "level < 15% and not mains"), 50)
    light = ledd.light("status")
    override(ledd, "mains", "no")
    override(ledd, "level", "10%")
    (layer,) = light.layers()
    assert (layer["when"], layer["readings"]) == (
        "level < 15% and not mains",
        "level 10%, mains no",
    )

    ledd.manager.call("Reload")
    assert [each["id"] for each in light.layers()] == [layer["id"]]
    assert sensors(ledd)["level"]["overridden"]
    override(ledd, "level", "auto")
    assert light.names() == []

    for name, value, message in [
        ("level", "10", "as in 10%"),
        ("levl", "10%", "did you mean 'level'"),
        ("cpu", "10%", "no scene follows"),
    ]:
        with pytest.raises(CallError, match=message):
            override(ledd, name, value)


def test_a_dismissal_outlasts_a_reload_and_a_restart(level):
    ledd = level(scene("low", "level < 15%"), 14)
    names = ledd.light("status").names
    assert names() == ["low"]
    ledd.ledc("stop", "status", "low")
    ledd.level(16)
    ledd.manager.call("Reload")
    ledd.stop()
    ledd.start()
    for value in 16, "", 10:
        ledd.level(value)
        assert names() == []
    ledd.level(17)
    ledd.level(14)
    assert names() == ["low"]


def test_the_end_of_a_dismissal_is_saved(level, folder):
    ledd = level(scene("low", "level < 15%"), 10)
    ledd.ledc("stop", "status", "low")
    state = folder / "runtime" / "runtime.state"
    until(lambda: state.exists() and re.search(r"rule low .* 1\n", state.read_text()))
    ledd.level(50)
    ledd.stop()
    put(folder / "run", level=10)
    ledd.start()
    until(ledd.light("status").names, ["low"])


def test_a_restart_keeps_the_layer_and_a_reboot_keeps_nothing(level, folder):
    ledd = level(scene("low", "level < 15%", persist="yes") + scene("other", "level < 20%"), 10)
    light = ledd.light("status")
    ledd.ledc("stop", "status", "other")
    (layer,) = light.layers()
    ledd.stop()
    ledd.start()
    ledd.level(10)
    assert [(each["id"], each["when"]) for each in light.layers()] == [(layer["id"], "level < 15%")]

    ledd.stop()
    (folder / "runtime" / "runtime.state").unlink()
    put(folder / "run", level=18)
    ledd.start()
    ledd.level(18)
    assert light.names() == ["other"]


def test_a_scene_ends_if_its_condition_fell_while_ledd_was_away(level, folder):
    ledd = level(scene("low", "level < 15%"), 10)
    ledd.stop()
    put(folder / "run", level=90)
    ledd.start()
    until(ledd.light("status").names, [])


def test_a_timeout_ends_it_until_the_next_time(level):
    ledd = level(scene("full", "level > 90%", timeout="20ms"), 50)
    for _ in range(2):
        with ledd.signals("LayerEnded") as ended:
            ledd.level(100)
            assert "full" in ended()
        ledd.level(99)
        assert ledd.light("status").names() == []
        ledd.level(50)


def test_a_reload_follows_the_new_conditions(start):
    ledd = start(STICK + scene("a", "always") + scene("b", "not always") + scene("c", "always"))
    assert sorted(ledd.light("status").names()) == ["a", "c"]
    plain_c = "[scene c]\nplay = status solid\n"
    ledd.reload(STICK + scene("a", "not always") + scene("b", "always") + plain_c)
    assert ledd.light("status").names() == ["b"]


def test_of_exclusive_scenes_the_first_that_is_true_plays(level):
    scenes = scene("low", "level < 15%", exclusive="x") + scene("idle", "always", exclusive="x")
    ledd = level(scenes + "[scene talk]\nexclusive = x\nplay = status solid\n", 50)
    names = ledd.light("status").names
    assert names() == ["idle"]
    ledd.level(10)
    assert names() == ["low"]
    ledd.ledc("scene", "talk")
    assert names() == ["talk"]
    ledd.ledc("stop", "status", "talk")
    assert names() == ["low"]


def test_a_reload_that_makes_scenes_exclusive_leaves_one(start):
    scenes = "[scene a]\nplay = status solid\n{0}[scene b]\nplay = status solid\n{0}"
    ledd = start(STICK + scenes.format(""))
    for name in "ab":
        ledd.ledc("scene", name)
    ledd.reload(STICK + scenes.format("exclusive = x\n"))
    assert ledd.light("status").names() == ["a"]


def test_a_client_that_leaves_does_not_dismiss_a_scene(level, bus):
    ledd = level(scene("low", "level < 15%"), 50)
    light, client = ledd.light("status"), Client(bus)
    client.manager.call("Activate", "sa{sv}", "low", options(bind="yes"))
    client.light("side-bar").play("solid", bind="yes")
    (layer,) = light.layers()
    ledd.level(10)
    client.close()
    until(ledd.light("side-bar").names, [])
    assert [each["id"] for each in light.layers()] == [layer["id"]]


def test_a_dismissal_ends_with_a_range_that_ended_while_ledd_was_away(start, folder):
    noon = f"XXX-{(12 - time.gmtime().tm_hour) % 24}"
    config = STICK + scene("day", "time in 06:00-18:00")
    ledd = start(config, "--runtime-dir", folder / "run", env={"TZ": noon})
    ledd.ledc("stop", "status", "day")
    state = folder / "run" / "runtime.state"
    for hours, expected in (2, []), (24, ["day"]):
        ledd.stop()
        then = int((time.time() - hours * 3600) * 1e6)
        state.write_text(re.sub(r"(saved \S+ \S+ \d+) \d+", rf"\1 {then}", state.read_text()))
        ledd.start()
        ledd.manager.call("Reload")
        assert ledd.light("status").names() == expected


def test_a_sleep_scene_shows_only_while_its_condition_is_true(start, bus):
    logind = Logind(bus)
    charging = scene("c", "charging", "status solid color=red")
    ledd = start(f"{STICK}{charging}[daemon]\non-sleep = c\n")
    logind.grant_lock()
    for value, lit in ("yes", {"1": 1}), ("no", {}):
        override(ledd, "charging", value)
        logind.sleep()
        assert ledd.device("stick").lit() == lit
        logind.wake()
    logind.close()


def test_a_gauge_moves_in_place(level):
    ledd = level(scene("gauge", "always", "side-bar progress value={level} color=red"), "")
    bar = ledd.light("side-bar")
    assert bar.names() == []
    ledd.level(100)
    (layer,) = bar.layers()
    assert bar.pixels() == ["ff0000"] * 3
    for value in 50, "":
        ledd.level(value)
        assert bar.pixels()[::2] == ["ff0000", "000000"]
        assert [each["id"] for each in bar.layers()] == [layer["id"]]


def test_a_scenes_own_key_follows_a_reading_exactly(start):
    ledd = start(STICK + scene("a", "always", opacity="{backlight}"))
    override(ledd, "backlight", "0.4%")
    assert ledd.light("status").layers()[0]["opacity"] == pytest.approx(0.004, abs=1e-4)


def test_a_reading_that_does_not_fit_costs_only_its_own_line(start, folder):
    put(folder, mood="grumpy")
    alarm = scene("alarm", "mood != calm", "status solid color={mood}") + "play = side-bar solid\n"
    ledd = start(f"{STICK}[sensor mood]\nfile = {folder}/mood\n{alarm}")
    until(ledd.light("side-bar").names, ["alarm"])
    assert ledd.light("status").names() == []
    for mood in "red", "cross":
        override(ledd, "mood", mood)
        assert ledd.light("status").pixels() == ["ff0000"]
    assert ledd.log().count("scene alarm: status: color: unknown colour") == 1


def test_a_reading_used_as_a_percentage_stops_at_the_ends(start):
    ledd = start(STICK + scene("a", "always", "side-bar progress value={temperature}% color=red"))
    for degrees, color in ("105", "ff0000"), ("-5", "000000"):
        override(ledd, "temperature", degrees)
        assert ledd.light("side-bar").pixels() == [color] * 3


def test_a_reading_in_text_stays_text(start, folder):
    panel = "[device p]\ndriver = htr3212\nbus = 2\n[light panel]\ndevice = p\noutputs = 1-12\n"
    line = 'panel text text="{{{title}} {battery}"'
    config = f"{panel}shape = matrix\nwidth = 2\n[sensor title]\nfile = {folder}/title\n"
    ledd = start(config + scene("a", "always", line) + "play = panel clock format={battery}H\n")

    def text():
        return ledd.light("panel").layers()[1]["text"]

    override(ledd, "battery", "unknown")
    assert text() == "{--} --"
    override(ledd, "battery", "56.7%")
    put(folder, title='a" priority=99 {battery}')
    until(text, '{a" priority=99 {battery}} 57%')
    assert ledd.light("panel").layers()[0]["format"] == "57%%H"


def test_the_clock_starts_a_scene_in_the_local_zone(start):
    # A zone in which the next full minute is 22:00, and comes in two seconds.
    ahead = (22 * 3600 - 2 - int(time.time())) % 86400
    zone = f"XXX-{ahead // 3600}:{ahead // 60 % 60:02}:{ahead % 60:02}"
    ledd = start(STICK + scene("night", "time in 22:00-07:00"), env={"TZ": zone})
    light = ledd.light("status")
    with ledd.signals("PropertiesChanged", light.path) as changed:
        if not light.names():
            changed()
    assert light.names() == ["night"]
    assert readings(ledd) == {"time": "22:00"}
    override(ledd, "time", "07:00")
    assert light.names() == []


def test_a_new_zone_is_followed(start, folder):
    def move_to_where_it_is(hour):
        offset = ((hour - time.gmtime().tm_hour + 12) % 24 - 12) * 3600
        zone = struct.pack(">4s16x6IiBB4s", b"TZif", 0, 0, 0, 0, 1, 4, offset, 0, 0, b"XXX")
        (folder / f"zone-{hour}").write_bytes(zone)
        (folder / "etc/new").symlink_to(folder / f"zone-{hour}")
        (folder / "etc/new").replace(folder / "etc/localtime")

    (folder / "etc").mkdir()
    own_etc = ["unshare", "--user", "--map-current-user", "--keep-caps", "--mount", "sh", "-c"]
    own_etc += ['mount --bind "$0" /etc && exec env -u TZ "$@"', folder / "etc"]
    if WRAPPER or subprocess.run([*own_etc, "true"]).returncode:
        pytest.skip("needs a mount namespace")
    move_to_where_it_is(12)
    ledd = start(STICK + scene("night", "time in 22:00-07:00"))
    ledd.stop()
    ledd.command[:0] = own_etc
    ledd.start()
    assert ledd.light("status").names() == []
    move_to_where_it_is(2)
    until(ledd.light("status").names, ["night"])


@pytest.mark.parametrize(
    "text, line, message",
    [
        (scene("a", "mains and\n  batery < 5%"), 3, "when: unknown sensor 'batery'; did you mean"),
        (scene("a", "always", "all progress value={cpo}"), 3, "did you mean 'cpu'"),
        (scene("a", "always", "all progress value={temperature}"), 3, "add %"),
        (scene("a", "always", "all solid name={cpu}"), 3, "cannot follow a sensor"),
        ("[scene a]\nplay = all progress value={cpu}\n", 2, "when = always"),
        ("[sensor a]\nmax = 3\n", 1, "'file'"),
        ("[sensor a]\nfile = lid\n", 2, "whole path"),
        ("[sensor a]\nfile = /a\nmax = 0\n", 3, "above 0"),
        ("[sensor a]\nfile = /a\nscale = 0\n", 3, "not a factor"),
        ("[sensor a]\nfile = /a\ndecimals = 10\n", 3, "0 to 9"),
        (scene("a", "disk:/dev/disk/../sda"), 2, "is a path"),
        ("[sensor battery]\nfile = /a\n", 1, "built-in"),
        ("[daemon]\nsensor-interval = 0\n", 2, "sensor-interval"),
    ],
)
def test_mistakes_name_their_line(folder, text, line, message):
    (folder / "ledd.conf").write_text(text + STICK)
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert f"ledd.conf:{line}: " in result.stderr and message in result.stderr
