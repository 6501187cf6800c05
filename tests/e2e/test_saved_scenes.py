"""What the user chose comes back after a reboot, and costs the flash little."""

import os
import re
import shutil

import pytest
from harness import STICK, Client, options, until

THEME = """
[daemon]
start = theme

[scene theme]
exclusive = look
play = status solid color=blue
play = side-bar solid color=blue

[scene other]
exclusive = look
play = status solid color=green
"""

# Written by the first release after `ledc scene theme color=red persist=yes`.
FORMAT_1 = """\
ledd-state 1
saved 0123456789abcdef0123456789abcdef % 2000000 1700000000000000 0
brightness % 0.5
layer status solid theme theme 0 0 18446744073709551615
owner 0 0 % ledc bash %
option color text red
option persist text yes
layer side-bar solid theme theme 0 0 18446744073709551615
owner 0 0 % ledc bash %
option color text red
option persist text yes
end
"""


@pytest.fixture
def flags(folder):
    return "--runtime-dir", folder / "run", "--state-dir", folder / "state"


def activate(client, scene, **given):
    client.manager.call("Activate", "sa{sv}", scene, options(**given))


def reboot(ledd, config=None):
    ledd.stop()
    shutil.rmtree(ledd.config.parent / "run")
    if config:
        ledd.configure(config)
    ledd.start()


def looks(ledd, light):
    return [(layer["effect"], layer["color"]) for layer in ledd.light(light).layers()]


def test_the_users_choice_wins_over_the_start_scene_at_every_boot(start, flags):
    ledd = start(STICK + THEME, *flags)
    activate(ledd, "theme", color="red", persist="yes")
    ledd.light("side-bar").stop("theme")
    for _ in range(2):
        reboot(ledd)
        assert (looks(ledd, "status"), looks(ledd, "side-bar")) == ([("solid", 0xFF0000)], [])

    activate(ledd, "other", persist="yes")
    reboot(ledd)
    assert ledd.manager.get("ActiveScenes") == ["other"]


def test_a_saved_layer_lies_above_a_start_scene_unless_that_passes_by(start, flags):
    hello = "[scene hello]\ntimeout = 1h\nplay = side-bar solid\n"
    ledd = start(STICK + THEME.replace("= theme", "= theme hello") + hello, *flags)
    ledd.light("side-bar").play("solid", color="red", persist="yes")
    reboot(ledd)
    assert ledd.light("side-bar").names() == ["hello", "default", "theme"]


@pytest.mark.parametrize("rebooted", [False, True])
def test_a_saved_scene_follows_the_configuration(start, flags, rebooted):
    ledd = start(STICK + THEME, *flags)
    activate(ledd, "theme", color="red", persist="yes")
    changed = STICK + THEME.replace("side-bar solid", "status breathe")
    if rebooted:
        reboot(ledd, changed)
    else:
        ledd.stop()
        ledd.configure(changed)
        ledd.start()
    assert looks(ledd, "status") == [("breathe", 0xFF0000), ("solid", 0xFF0000)]
    assert looks(ledd, "side-bar") == [] and ledd.log() == ""


def test_only_the_lines_that_persist_come_back(start, flags):
    lines = "play = status solid persist=yes\nplay = side-bar solid\n"
    ledd = start(STICK + "[scene s]\n" + lines, *flags)
    activate(ledd, "s")
    reboot(ledd)
    assert (ledd.light("status").names(), ledd.light("side-bar").names()) == (["s"], [])


def test_holders_are_kept_over_a_restart(start, bus, flags):
    ledd = start(STICK + THEME, *flags)
    stays, goes = Client(bus), Client(bus)
    activate(stays, "other", bind="yes", color="red")
    activate(goes, "other", bind="yes")
    [layer] = ledd.light("status").layers()
    ledd.stop()
    goes.close()

    ledd.start()
    until(lambda: looks(ledd, "status"), [("solid", 0xFF0000)])
    assert ledd.light("status").layers()[0]["id"] == layer["id"]
    stays.close()
    until(ledd.light("status").names, [])


def test_a_scene_saved_in_format_1_becomes_its_name_and_options(start, folder, flags):
    (folder / "state").mkdir()
    (folder / "state" / "lasting.state").write_text(FORMAT_1)
    ledd = start(STICK + THEME, *flags)
    assert looks(ledd, "status") == looks(ledd, "side-bar") == [("solid", 0xFF0000)]
    reboot(ledd, STICK + THEME.replace("status solid", "status breathe"))
    assert (looks(ledd, "status"), ledd.manager.get("Brightness")) == ([("breathe", 0xFF0000)], 0.5)


def test_format_1_opens_whole_under_other_lines_too(start, folder, flags):
    (folder / "state").mkdir()
    (folder / "state" / "lasting.state").write_text(FORMAT_1)
    ledd = start(STICK + THEME.replace("status solid", "status breathe"), *flags)
    for _ in range(2):
        assert looks(ledd, "status") == looks(ledd, "side-bar") == [("solid", 0xFF0000)]
        assert ledd.manager.get("ActiveScenes") == ["theme"]
        reboot(ledd)
    activate(ledd, "theme")
    assert looks(ledd, "status") == [("breathe", 0xFF)]


def files(folder):
    """What tells whether each saved file has been written again."""
    return {
        path: (path.stat().st_ino, path.stat().st_mtime_ns, path.stat().st_size)
        for path in folder.glob("*/*.state*")
    }


def big(folder):
    return {path: facts for path, facts in files(folder).items() if facts[2] > 2000}


def test_big_data_is_written_once_and_deleted_with_its_layer(start, folder, flags):
    ledd = start(STICK, *flags)
    bar, data = ledd.light("side-bar"), os.urandom(9 * 9000)
    bar.play("frames", data=("ay", data), durations="1h", persist="yes")
    ledd.stop()
    before = big(folder)
    assert [path.read_bytes() for path in before] == [data, data]

    ledd.start()
    ledd.manager.set("Brightness", "d", 0.5)
    bar.play("frames", data=("ay", data), durations="2h", persist="yes")
    ledd.stop()
    assert big(folder) == before

    (folder / "state" / "lasting.state.7").write_bytes(data)
    ledd.start()
    reboot(ledd)
    assert "".join(bar.pixels()) == data[:9].hex()
    bar.stop()
    ledd.stop()
    assert sorted(path.name for path in files(folder)) == ["lasting.state", "runtime.state"]


@pytest.mark.parametrize("rebooted", [False, True])
@pytest.mark.parametrize("damage", [None, bytes(899)])
def test_a_damaged_data_file_costs_only_what_names_it(start, folder, flags, damage, rebooted):
    film = "[scene film]\nplay = side-bar frames data=000000000000000000\n"
    ledd = start(STICK + film, *flags)
    status, bar = ledd.light("status"), ledd.light("side-bar")
    status.play("frames", data=("ay", b"\x11" * 900), persist="yes", name="lost")
    status.play("frames", data=("ay", b"\x22" * 900), persist="yes")
    activate(ledd, "film", data=("ay", b"\x11" * 900), persist="yes")
    bar.play("solid", persist="yes")
    ledd.manager.set("Brightness", "d", 0.5)
    ledd.stop()
    if rebooted:
        shutil.rmtree(folder / "run")
    state = folder / ("state/lasting.state" if rebooted else "run/runtime.state")
    before = state.read_bytes()
    for path in folder.glob("*/*.state.?"):
        if path.read_bytes()[0] == 0x11:
            path.write_bytes(damage) if damage else path.unlink()

    for _ in range(2):
        ledd.start()
        assert (status.names(), bar.names()) == (["default"], ["default"])
        assert (status.pixels(), ledd.manager.get("Brightness")) == (["222222"], 0.5)
        ledd.stop()
        assert ledd.log().count(f"{state}: line") == 1
    assert state.with_suffix(".state.rejected").read_bytes() == before


def test_a_renamed_light_on_a_full_disk_costs_nothing_else(start, folder, flags):
    ledd = start(STICK, *flags)
    ledd.light("status").play("solid", persist="yes")
    ledd.light("side-bar").play("frames", data=("ay", b"\x11" * 900), persist="yes")
    until((folder / "state" / "lasting.state").exists)
    ledd.stop()
    (folder / "state" / "lasting.state.new").mkdir()
    ledd.start()
    for _ in range(2):
        reboot(ledd, STICK.replace("status", "power"))
        assert ledd.light("side-bar").pixels() == ["111111"] * 3
    reboot(ledd, STICK)
    assert ledd.light("status").names() == ["default"]


@pytest.mark.parametrize("rebooted", [False, True])
@pytest.mark.parametrize("saved_meanwhile", [False, True])
def test_state_comes_back_after_a_rollback(start, folder, flags, saved_meanwhile, rebooted):
    ledd, lasting = start(STICK + THEME, *flags), folder / "state" / "lasting.state"
    ledd.stop()
    empty = (folder / "run" / "runtime.state").read_text()
    ledd.start()
    ledd.light("side-bar").play("frames", data=("ay", b"\x11" * 900), persist="yes")
    ledd.stop()
    # What the first release does with a format that it does not know.
    lasting.rename(lasting.with_suffix(".state.rejected"))
    (folder / "run" / "runtime.state").write_text(empty)
    if rebooted:
        shutil.rmtree(folder / "run")
    if saved_meanwhile:
        lasting.write_text(FORMAT_1)

    ledd.start()
    for _ in range(2):
        assert (ledd.light("side-bar").pixels() == ["111111"] * 3) != saved_meanwhile
        reboot(ledd)

    # Deleting the file resets the lights, and brings nothing older back.
    ledd.stop()
    lasting.unlink()
    shutil.rmtree(folder / "run")
    ledd.start()
    assert ledd.light("side-bar").names() == ["theme"]


def test_a_timeout_that_was_saved_before_the_clock_was_set_runs_on(start, folder, flags):
    ledd, lasting = start(STICK, *flags), folder / "state" / "lasting.state"
    ledd.light("status").play("solid", timeout="7d", persist="yes")
    until(lasting.exists)
    first = lasting.read_text()
    ledd.stop()
    assert lasting.read_text() != first, "the time that is left is saved at the exit"
    lasting.write_text(re.sub(r"(saved \S+ \S+ \d+) \d+", r"\1 90000000", first))
    shutil.rmtree(folder / "run")
    ledd.start()
    assert ledd.light("status").layers()[0]["remaining"] > 6 * 24 * 3600 * 1000


def test_the_old_state_stays_whole_until_the_new_one_is_in_place(start, folder, flags):
    ledd = start(STICK, *flags)
    bar = ledd.light("side-bar")
    bar.play("frames", data=("ay", b"\x11" * 900), durations="1h", persist="yes")
    ledd.stop()
    (folder / "state" / "lasting.state.new").mkdir()
    ledd.start()
    bar.play("frames", data=("ay", b"\x22" * 900), durations="1h", persist="yes")
    reboot(ledd)
    assert bar.pixels() == ["111111"] * 3
