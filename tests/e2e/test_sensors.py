"""Where readings come from: a faked /sys and its events, files, netlink and systemd."""

import os
import pathlib
import shutil
import subprocess

import pytest
from fake_logind import Logind
from fake_systemd import NAME, Systemd, path_of
from harness import LEDD, PROPERTIES, STICK, WRAPPER, CallError, until
from jeepney import DBusAddress, HeaderFields, new_signal
from rules import put, readings, scene, sensors
from uevents import uevent

SLOW = "[daemon]\nsensor-interval = 1h\n"


def supply(board, name, **files):
    put(board.root / "sys/class/power_supply" / name, **files)


def run(board, config):
    return board.start(STICK + config, "--simulate")


def threads(ledd):
    tasks = pathlib.Path(f"/proc/{ledd.process.pid}/task").iterdir()
    return [task for task in tasks if (task / "comm").read_text() == "sensors\n"]


def test_a_battery_is_followed_by_its_events(board):
    ledd = run(board, SLOW + scene("low", "battery < 15% and not charging"))
    names = ledd.light("status").names
    until(lambda: sensors(ledd)["battery"].get("problem"), "this machine has no battery")
    assert names() == []

    supply(board, "cell", type="Battery", capacity=12, status="Discharging")
    uevent(board, "add", "power_supply", "cell", POWER_SUPPLY_TYPE="Battery")
    until(names, ["low"])
    assert sensors(ledd)["battery"] == dict(
        name="battery",
        type="fraction",
        reading="12%",
        value=0.12,
        overridden=False,
        paused=False,
        scenes=["low"],
    )

    shutil.rmtree(board.root / "sys/class/power_supply/cell")
    uevent(board, "remove", "power_supply", "cell")
    until(names, [])


def test_the_status_may_follow_a_chargers_event_late(board):
    supply(board, "cell", type="Battery", status="Discharging")
    supply(board, "ac", type="Mains", online=0)
    ledd = run(board, SLOW + scene("a", "charging and mains"))
    until(lambda: readings(ledd), {"charging": "no", "mains": "no"})

    supply(board, "ac", online=1)
    uevent(board, "change", "power_supply", "ac", POWER_SUPPLY_TYPE="Mains")
    until(lambda: readings(ledd), {"charging": "no", "mains": "yes"})
    supply(board, "cell", status="Charging")
    until(ledd.light("status").names, ["a"])


def test_what_sends_no_event_is_polled(board):
    zone = board.root / "sys/class/thermal/thermal_zone0"
    put(zone, temp=40000)
    ledd = run(board, "[daemon]\nsensor-interval = 20ms\n" + scene("hot", "temperature > 70"))
    until(lambda: readings(ledd), {"temperature": "40"})
    put(zone, temp=71000)
    until(ledd.light("status").names, ["hot"])


def test_everything_is_read_again_after_a_sleep(board, bus):
    logind = Logind(bus)
    screen = board.root / "sys/class/backlight/panel"
    put(screen, brightness=5, max_brightness=10)
    ledd = run(board, SLOW + scene("a", "backlight < 20%"))
    logind.grant_lock()
    until(lambda: readings(ledd), {"backlight": "50%"})
    put(screen, brightness=4)
    uevent(board, "change", "backlight", "panel")
    until(lambda: readings(ledd), {"backlight": "40%"})

    logind.sleep()
    put(screen, brightness=1)
    logind.wake()
    until(ledd.light("status").names, ["a"])
    logind.close()


def test_a_file_is_read_when_it_is_written(start, folder):
    ledd = start(f"{STICK}{SLOW}[sensor lid]\nfile = {folder}/lid\n" + scene("a", "lid = closed"))
    until(lambda: "No such file" in sensors(ledd)["lid"].get("problem", ""))
    (folder / "lid").write_text("closed\n")
    until(ledd.light("status").names, ["a"])
    put(folder, lid="open")
    until(ledd.light("status").names, [])
    (folder / "lid").unlink()
    until(lambda: readings(ledd), {"lid": "unknown"})
    assert ledd.log().count("sensor lid: ") == 1


def test_a_new_file_is_not_read_half_written(start, folder):
    files = "".join(f"[sensor {name}]\nfile = {folder}/{name}\n" for name in "ab")
    ledd = start(STICK + SLOW + files + scene("a", "a or b"))
    until(lambda: all("problem" in entry for entry in sensors(ledd).values()))
    with open(folder / "a", "wb", buffering=0) as half:
        half.write(b"1")
        put(folder, b=2)
        until(lambda: readings(ledd)["b"], "2")
        assert "No such file" in sensors(ledd)["a"]["problem"]
        half.write(b"00")
    until(lambda: readings(ledd)["a"], "100")


def test_a_reload_follows_a_sensor_to_another_file(start, folder):
    put(folder, old=1, new_one=2)
    config = f"{STICK}[sensor n]\nfile = {folder}/{{}}\n" + scene("a", "n")
    ledd = start(config.format("old"))
    until(lambda: readings(ledd), {"n": "1"})
    ledd.reload(config.format("new_one"))
    until(lambda: readings(ledd), {"n": "2"})


def test_a_file_is_found_in_a_folder_that_comes_and_goes(start, folder):
    ledd = start(f"{STICK}{SLOW}[sensor lid]\nfile = {folder}/a/b/lid\n" + scene("a", "lid"))
    for _ in range(2):
        until(lambda: "No such file" in sensors(ledd)["lid"].get("problem", ""))
        put(folder / "a/b", lid="on")
        until(ledd.light("status").names, ["a"])
        shutil.rmtree(folder / "a")


def test_a_stuck_read_holds_up_nothing(board, folder):
    supply(board, "cell", type="Battery", status="Discharging")
    supply(board, "ac", type="Mains", online=0)
    os.mkfifo(board.root / "sys/class/power_supply/cell/capacity")
    os.mkfifo(folder / "pipe")
    config = f"{SLOW}[sensor pipe]\nfile = {folder}/pipe\n"
    config += scene("a", "battery < 15% or pipe or mains")
    ledd = run(board, config)
    until(lambda: readings(ledd), {"pipe": "unknown", "battery": "unknown", "mains": "no"})

    supply(board, "ac", online=1)
    uevent(board, "change", "power_supply", "ac")
    until(ledd.light("status").names, ["a"])

    for text in ["", config] * 3:
        ledd.reload(STICK + text)
    until(lambda: readings(ledd)["mains"], "yes")
    until(lambda: len(threads(ledd)), 3)
    until(lambda: sensors(ledd)["battery"].get("problem"), "the read has not returned for 5s")

    (folder / "pipe").write_text("7\n")
    until(lambda: readings(ledd)["pipe"], "7")
    ledd.stop()


def test_activity_is_polled_only_while_it_could_be_seen(board):
    disk = board.root / "sys/class/block/sda"
    put(disk, stat="0 0 0 0 0 0 0 0 1 0 0")
    ledd = run(board, scene("busy", "disk:sda", priority=30))
    light = ledd.light("status")
    until(light.names, ["busy"])

    def paused():
        return sensors(ledd)["disk:sda"]["paused"]

    light.play("solid", name="cover", priority="40", opacity="50%")
    assert not paused()
    light.play("solid", name="cover", priority="40")
    assert paused()
    put(disk, stat="0 0 0 0 0 0 0 0 0 0 0")
    assert readings(ledd) == {"disk:sda": "yes"}

    light.play("solid", name="cover", priority="40", transition="30ms", timeout="60ms")
    until(light.names, [])
    light.play("solid", name="cover", priority="40", transition="30ms")
    until(paused)
    light.stop("cover")
    assert not paused()
    light.play("solid", name="equal", priority="30")
    assert not paused()
    for dimmed in ledd.manager, light:
        dimmed.set("Brightness", "d", 0.0)
        assert paused()
        dimmed.set("Brightness", "d", 1.0)
        assert not paused()


def test_activity_is_polled_only_while_it_could_decide(start, bus):
    logind = Logind(bus)
    config = scene("busy", "disk:none and mains", exclusive="x")
    ledd = start(STICK + config + scene("idle", "not always", "side-bar solid", exclusive="x"))
    logind.grant_lock()

    def paused():
        return sensors(ledd)["disk:none"]["paused"]

    ledd.manager.call("OverrideSensor", "ss", "mains", "no")
    assert paused()
    ledd.ledc("scene", "busy")
    assert not paused(), "its lines may show the reading"
    ledd.manager.call("OverrideSensor", "ss", "mains", "yes")
    ledd.light("status").play("solid", priority="90")
    assert not paused(), "it may keep a scene from playing that could be seen"
    logind.sleep()
    assert paused()
    logind.close()


def test_without_a_condition_nothing_is_opened(start, folder):
    unused = f"{STICK}[sensor lid]\nfile = {folder}/lid\n"
    ledd = start(unused)

    def open_files():
        ledd.manager.get("Sensors")
        return len(os.listdir(f"/proc/{ledd.process.pid}/fd")), len(threads(ledd))

    before = open_files()
    assert before[1] == 0
    ledd.reload(unused + scene("a", "lid or battery < 5% or link:lo or failed-units"))
    assert open_files() > before
    ledd.reload(unused)
    until(open_files, before)


def test_a_link_is_followed_through_netlink(start):
    own_network = ["unshare", "--user", "--map-current-user", "--keep-caps", "--net"]
    if WRAPPER or subprocess.run([*own_network, "ip", "link", "add", "type", "veth"]).returncode:
        pytest.skip("needs ip, veth and a network namespace")
    ledd = start(STICK)
    ledd.stop()
    ledd.configure(STICK + scene("up", "link:lo") + scene("down", "not link:wan"))
    ledd.command[:0] = own_network
    ledd.start()
    names = ledd.light("status").names
    enter = ["nsenter", f"--target={ledd.process.pid}", "--user", "--net"]

    def ip(words):
        subprocess.run([*enter, "--preserve-credentials", "ip", *words.split()], check=True)

    until(names, ["down"])
    ip("link set lo up")
    until(lambda: sorted(names()), ["down", "up"])
    ip("link set lo down name wan")
    until(names, ["down"])
    ip("link set wan up")
    until(names, [])

    ip("link set wan down name lo")
    ip("link add wan up type veth peer name far")
    ip("link set lo up")
    until(lambda: sorted(names()), ["down", "up"])
    ip("link set far up")
    until(names, ["up"])
    ip("link delete wan")
    until(lambda: sorted(names()), ["down", "up"])


def test_units_are_followed_by_their_signals(start, bus):
    ledd = start(STICK + scene("a", "unit:alias = failed and failed-units > 0"))

    def expect(state, count):
        until(lambda: readings(ledd), {"unit:alias": state, "failed-units": count})

    until(lambda: sensors(ledd)["failed-units"].get("problem"), "systemd is not running")
    systemd = Systemd(bus, {"real.service": "inactive"}, {"alias.service": "real.service"})
    expect("inactive", "0")
    systemd.set("real.service", "active")
    expect("active", "0")

    address = DBusAddress(path_of("real.service"), interface=PROPERTIES)
    changed = f"{NAME}.Unit", {"ActiveState": ("s", "failed")}, []
    not_from_systemd = new_signal(address, "PropertiesChanged", "sa{sv}as", changed)
    not_from_systemd.header.fields[HeaderFields.destination] = systemd.subscribed
    ledd.connection.send(not_from_systemd)
    ledd.on_bus()
    systemd.set("other.service", "failed")
    expect("active", "1")

    systemd.set("real.service", "failed")
    until(ledd.light("status").names, ["a"])
    systemd.reload({})
    expect("inactive", "0")
    assert "no unit 'alias.service'" in sensors(ledd)["unit:alias"]["problem"]
    assert len(systemd.calls) < 20
    systemd.close()
    expect("unknown", "unknown")


def test_a_scaled_number_is_rounded_only_in_text(start, folder):
    put(folder / "run", volts=3856000)
    sensor = f"[sensor volts]\nfile = {folder}/run/volts\nscale = 1e-6\ndecimals = 1\n"
    ledd = start(STICK + sensor + scene("a", "volts < 3.86", "status blink period={volts}s"))
    until(lambda: readings(ledd), {"volts": "3.9"})
    assert [layer["period"] for layer in ledd.light("status").layers()] == [3856]


def test_256_sensors_need_few_threads(start, folder):
    config = STICK
    for i in range(256):
        put(folder / "run", **{f"s{i}": i})
        config += f"[sensor s{i}]\nfile = {folder}/run/s{i}\n" + scene(f"a{i}", f"s{i} < 0")
    ledd = start(config)
    until(lambda: readings(ledd), {f"s{i}": str(i) for i in range(256)})
    put(folder / "run", s255=-1)
    until(ledd.light("status").names, ["a255"])
    until(lambda: len(threads(ledd)), 1)
    with pytest.raises(CallError, match="limit of 256 sensors"):
        ledd.reload(config.replace("s0 < 0", "mains"))


def test_more_units_than_one_connection_may_ask_for(start, bus):
    names = [f"u{i}.service" for i in range(200)]
    systemd = Systemd(bus, dict.fromkeys(names, "active"), {})
    ledd = start(STICK + "".join(scene(name[:-8], f"unit:{name} = failed") for name in names))
    until(lambda: set(readings(ledd).values()), {"active"})
    for name in names[0], names[-1]:
        systemd.set(name, "failed")
    until(lambda: sorted(ledd.light("status").names()), ["u0", "u199"])
    systemd.close()


def test_check_lists_the_sensors_and_warns(bus, folder):
    (folder / "volume").write_text("8\n")
    os.mkfifo(folder / "pipe")
    (folder / "ledd.conf").write_text(
        f"{STICK}[sensor volume]\nfile = {folder}/volume\nmax = 32\ninterval = 5s\n"
        f"[sensor spare]\nfile = {folder}/pipe\n"
        + scene("a", "volume > 0 and disk:nothing and unit:a")
    )
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    result = subprocess.run(command, capture_output=True, text=True, env=bus.env, check=True)
    assert f"sensor volume: fraction in {folder}/volume, read every 5s; now 25%" in result.stdout
    assert "no scene follows it" in result.stdout
    assert "volume > 0 and disk:nothing and unit:a" in result.stdout
    assert result.stderr.splitlines() == [
        "warning: sensor disk:nothing: this machine has no disk 'nothing'",
        "warning: sensor unit:a: systemd is not running",
    ]
