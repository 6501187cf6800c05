"""A running ledd with discovered lights, some of which come and go."""

import collections
import contextlib
import shutil

import pytest
from board import failure, fill, section
from harness import NAME, CallError, until
from jeepney import HeaderFields, MatchRule
from jeepney.bus_messages import message_bus
from machines import Found, Pad, leds, port_led, run, stick_chip
from uevents import uevent

DISCOVER = "[daemon]\ndiscover = yes\n"


def lights(ledd):
    objects = ledd.manager.call(
        "GetManagedObjects", interface="org.freedesktop.DBus.ObjectManager"
    ).values()
    return sorted(each[f"{NAME}.Light"]["Name"][1] for each in objects if f"{NAME}.Light" in each)


def active_trigger(led):
    return led["trigger"].partition("[")[2].partition("]")[0]


def files(board):
    paths = (board.root / "sys/class/leds").glob("*/*")
    return {path: (path.stat().st_mtime_ns, path.read_text()) for path in paths}


@pytest.mark.parametrize(
    "setting, devices, found",
    [("", 0, 0), ("no", 0, 0), ("auto", 0, 1), ("auto", 1, 0), ("yes", 1, 1)],
)
def test_the_setting_says_whether_leds_are_discovered(board, setting, devices, found):
    leds(board, "ACT PWR")
    config = f"[daemon]\ndiscover = {setting}\n" if setting else ""
    result = run(board, config + section("mine", "sysfs", leds="PWR") * devices, "--check")
    assert result.returncode == 0, result.stderr
    assert ("light act:" in result.stdout) == found
    assert ("device act: sysfs, discovered" in result.stdout) == found
    assert ("light pwr:" in result.stdout) == (found and not devices)


def test_a_wrong_setting_is_refused_with_the_choices(board):
    result = run(board, "[daemon]\ndiscover = maybe\n", "--check")
    assert result.returncode == 1
    assert "given.conf:2: discover: 'maybe' is not yes, auto or no" in result.stderr


def test_no_led_changes_until_something_plays_on_it(board):
    act = board.led("ACT", 1, trigger="mmc0")
    status = board.led("rgb:status", trigger="heartbeat", colors="blue green red")
    board.led("white:flash")
    stick_chip(board)
    bus = board.bus(3)
    before = files(board)
    ledd = board.start(DISCOVER)
    assert lights(ledd) == ["act", "status"]
    ledd.manager.call("Reload")
    ledd.stop()
    assert files(board) == before and bus.transfers() == []

    ledd.start()
    ledd.light("status").play("solid", color="red")
    until(lambda: (status["multi_intensity"], status["brightness"]), ("0 0 255", "255"))
    assert active_trigger(act) == "mmc0"
    ledd.light("status").stop()
    until(lambda: active_trigger(status), "heartbeat")


def test_what_is_printed_works_as_the_configuration(board):
    user, blue, orange = leds(board, "'User LED' power:blue power:orange", max_brightness=1)
    ledd = board.start(Found(board).text)
    ledd.ledc("set", "all", "red")
    until(lambda: [led["brightness"] for led in (user, blue, orange)], ["1", "0", "1"])


def test_a_gamepad_comes_and_goes_and_disturbs_nothing(board):
    act = board.led("ACT", 1, trigger="mmc0")
    ledd = board.start(DISCOVER)
    ledd.light("act").play("solid", color="white")
    until(lambda: act["brightness"], "1")
    layer, before = ledd.light("act").layers()[0]["id"], files(board)
    # Only a reload reads the files again.
    ledd.configure("[nonsense]")

    for number in 17, 23:
        with ledd.signals("InterfacesAdded") as added:
            pad = Pad(board, number)
            paths = {added()[0].split("/", 4)[4] for _ in range(4)}
        assert paths == {"light/indicator", "light/player", "device/indicator", "device/player"}
        ledd.light("indicator").play("solid", color="blue")
        until(lambda: pad.bar["multi_intensity"], "0 0 255")
        with ledd.signals("InterfacesRemoved") as removed:
            pad.unplug()
            assert {removed()[0].split("/", 4)[4] for _ in range(4)} == paths
        assert lights(ledd) == ["act"]
    assert ledd.light("act").layers()[0]["id"] == layer and files(board) == before


def test_only_what_comes_or_goes_is_announced(board):
    leds(board, "ACT PWR")
    scene = "[scene idle]\nwhen = always\nplay = all solid color=green\n"
    ledd = board.start(DISCOVER + scene + section("mine", "sysfs", leds="PWR"))
    until(lambda: [ledd.device(name).get("State") for name in ("act", "mine")], ["active"] * 2)
    rule = MatchRule(type="signal", member="PropertiesChanged")
    ledd.send(message_bus.AddMatch(rule))
    with ledd.connection.filter(rule, queue=collections.deque()) as signals:
        pad = Pad(board, 17)
        until(lambda: pad.bar["multi_intensity"], "0 255 0")
        pad.unplug()
        until(lambda: lights(ledd), ["act", "mine"])
        names = {signal.header.fields[HeaderFields.path].split("/")[-1] for signal in signals}
    assert not names & {"act", "mine"}


def test_a_light_whose_leds_change_is_announced(board):
    board.led("blue:power")
    ledd = board.start(DISCOVER)
    with ledd.signals("PropertiesChanged", ledd.light("power").path) as changed:
        board.led("orange:power")
        uevent(board, "add", "leds", "orange:power")
        until(lambda: changed()[1].get("Channels"), ("s", "#0000ff #ffa500"))


def test_unplugging_a_gamepad_that_plays_is_no_fault(board):
    pad = Pad(board, 17)
    ledd = board.start(DISCOVER)
    # So that ledd meets the loss before it hears of it.
    pad.announce = lambda action: None
    ledd.light("indicator").play("rainbow")
    until(lambda: pad.bar["brightness"], "255")
    pad.unplug()
    with contextlib.suppress(CallError):  # the look that follows the start may have removed it
        failure(ledd.device("indicator"))
    uevent(board, "remove", "leds", "input17:rgb:indicator")
    until(lambda: lights(ledd), [])
    assert "input17" not in ledd.log()


def test_a_second_gamepad_keeps_its_names_when_the_first_goes(board):
    first = Pad(board, 9)
    ledd = board.start(DISCOVER)
    second = Pad(board, 4)
    until(lambda: lights(ledd), ["indicator", "indicator-2", "player", "player-2"])
    first.unplug()
    until(lambda: lights(ledd), ["indicator-2", "player-2"])
    ledd.manager.call("Reload")
    ledd.light("indicator-2").play("solid", color="red")
    until(lambda: second.bar["multi_intensity"], "255 0 0")
    Pad(board, 10)
    until(lambda: lights(ledd), ["indicator", "indicator-2", "player", "player-2"])
    assert ledd.light("indicator").layers() == []


def test_gamepads_keep_their_names_and_colours_over_a_restart(board, folder):
    first = Pad(board, 9)
    ledd = board.start(DISCOVER, "--runtime-dir", folder / "run")
    second = Pad(board, 4)
    until(lambda: lights(ledd), ["indicator", "indicator-2", "player", "player-2"])
    ledd.light("indicator").play("solid", color="red")
    ledd.light("indicator-2").play("solid", color="blue")
    ledd.stop()
    ledd.start()
    until(lambda: [pad.bar["multi_intensity"] for pad in (first, second)], ["255 0 0", "0 0 255"])


def test_a_ports_led_stays_a_light_while_ledd_has_its_trigger(board, folder):
    led = port_led(board, "green:lan", trigger="timer")
    ledd = board.start(DISCOVER, "--runtime-dir", folder / "run")
    ledd.light("lan").play("solid")
    until(lambda: "timer]" not in led["trigger"])
    Pad(board, 4)
    until(lambda: lights(ledd), ["indicator", "lan", "player"])
    ledd.kill()
    ledd.start()
    assert lights(ledd) == ["indicator", "lan", "player"]


def test_what_was_saved_for_a_late_light_is_not_lost(board, folder):
    board.led("ACT")
    pad = Pad(board, 17)
    (folder / "state").mkdir()
    ledd = board.start(DISCOVER, "--state-dir", folder / "state")
    ledd.ledc("set", "indicator", "green", "persist=yes")
    ledd.ledc("brightness", "player", "30%")
    ledd.stop()
    pad.unplug()

    # The state is written again while the gamepad is away.
    ledd.start()
    ledd.ledc("brightness", "act", "50%")
    ledd.stop()
    ledd.start()
    for number in 18, 19:
        pad = Pad(board, number)
        until(lambda: pad.bar["multi_intensity"], "0 255 0")
        assert ledd.light("player").get("Brightness") == pytest.approx(0.3)
        pad.unplug()
        until(lambda: lights(ledd), ["act"])


def test_a_scene_reaches_a_light_that_comes_later(board):
    scene = "start = pad\n[group pads]\nlights = indicator\n[scene pad]\n"
    scene += "play = pads solid color=red\nplay = player solid pixels=20-30\n"
    ledd = board.start(DISCOVER + scene)
    pad = Pad(board, 17)
    until(lambda: pad.bar["multi_intensity"], "255 0 0")
    assert lights(ledd) == ["indicator", "player"]


def test_a_condition_is_not_tried_afresh_when_a_light_comes(board):
    board.led("ACT")
    scenes = "[scene on]\nwhen = always\nplay = all solid color=green\n"
    scenes += "[scene ended]\nwhen = always\nplay = act blink\n"
    ledd = board.start(DISCOVER + scenes)
    until(lambda: "ended" in ledd.light("act").names())
    ledd.ledc("scene", "ended", "off")
    pad = Pad(board, 17)
    until(lambda: pad.bar["multi_intensity"], "0 255 0")
    assert ledd.light("act").names() == ["on"]


def test_a_configured_led_that_is_away_does_not_stop_discovery(board):
    own = board.led("mood", colors="red green blue")
    light = "[light mood]\ndevice = mine\nchannels = rgb\noutputs = 1-3\n"
    ledd = board.start(DISCOVER + section("mine", "sysfs", leds="mood", borrow="yes") + light)
    shutil.rmtree(own.folder)
    Pad(board, 17)
    until(lambda: lights(ledd), ["indicator", "mood", "player"])


def test_a_reload_starts_and_stops_discovery(board):
    board.led("ACT")
    ledd = board.start("")
    ledd.reload(DISCOVER)
    Pad(board, 17)
    until(lambda: lights(ledd), ["act", "indicator", "player"])
    ledd.reload("")
    assert lights(ledd) == []


def test_permissions_may_come_after_the_event(board):
    ledd = board.start(DISCOVER)
    led = board.led("blue:status")
    (led.folder / "brightness").chmod(0o400)
    uevent(board, "add", "leds", "blue:status")
    until(lambda: lights(ledd), ["status"])
    ledd.light("status").play("solid", color="white")
    until(lambda: ledd.device("status").get("State"), "failed")
    (led.folder / "brightness").chmod(0o600)
    until(lambda: led["brightness"], "255")


def test_a_display_comes_with_the_event_of_its_chip(board):
    ledd = board.start(DISCOVER)
    board.led("ACT")
    uevent(board, "add", "leds", "ACT")
    until(lambda: lights(ledd), ["act"])
    fill(board.root / "sys/bus/i2c/devices/1-0070/linedisp.0", message="", map_seg7="x" * 127)
    uevent(board, "bind", "i2c", "1-0070")
    until(lambda: lights(ledd), ["act", "display"])


def test_sections_that_cannot_be_loaded_cost_only_themselves(board):
    leds(board, "a b c")
    own = "".join(section(f"d{n}", "sysfs", leds=f"absent{n}") for n in range(1022))
    result = run(board, DISCOVER + own, "--check")
    assert result.returncode == 0 and "limit of 1024 devices" in result.stderr
    assert [f"light {name}:" in result.stdout for name in "abc"] == [True, True, False]
