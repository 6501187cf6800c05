"""What comes back after a crash and after a reboot."""

import re
import shutil

import pytest
from harness import STICK, Bus, Client, Daemon, until

BOOT = "[daemon]\nstart = boot\n[scene boot]\nplay = side-bar solid color=green\n"


@pytest.fixture
def flags(folder):
    return "--runtime-dir", folder / "run", "--state-dir", folder / "state"


@pytest.fixture
def runtime(folder):
    return folder / "run" / "runtime.state"


@pytest.fixture
def lasting(folder):
    return folder / "state" / "lasting.state"


def saved(path, *words):
    until(lambda: path.exists() and all(word in path.read_text() for word in words))


def test_a_crash_keeps_layers_and_brightness(start, flags, runtime):
    ledd = start(STICK + BOOT, *flags)
    status, bar = ledd.light("status"), ledd.light("side-bar")
    assert bar.layers()[0]["program"] == "ledd"
    ledd.manager.call("Deactivate", "s", "boot")
    bar.call("SetPixels", "aya{sv}", bytes.fromhex("000000 000000 0000ff"), {})
    status.play("blink", name="under", period=("u", 300))
    status.play("solid", color="red")
    ledd.manager.set("Brightness", "d", 0.5)
    before = status.layers(), bar.layers()
    saved(runtime, "brightness")

    ledd.kill()
    ledd.start()
    assert (status.layers(), bar.layers()) == before
    until(ledd.device("stick").lit, {"1": 0.5, "12": 0.5})
    assert status.play("solid", name="new")["id"] > before[0][0]["id"]
    assert ledd.log() == ""


def test_bound_layers_come_back_while_their_client_lives(start, bus, flags, runtime):
    ledd = start(STICK, *flags)
    stays, goes = Client(bus), Client(bus)
    stays.light("status").play("solid", name="stays", bind="yes")
    goes.light("status").play("solid", name="goes", bind="yes")
    saved(runtime, "goes")
    ledd.kill()
    goes.close()

    ledd.start()
    until(ledd.light("status").names, ["stays"])
    stays.close()
    until(ledd.light("status").names, [])


def test_a_layer_that_ran_out_meanwhile_is_announced(start, flags, runtime):
    ledd = start(STICK, *flags)
    layer = ledd.light("status").play("solid", timeout="1h")
    ledd.stop()
    runtime.write_text(re.sub(r"^(layer .*) \d+ \d+$", r"\1 1 2", runtime.read_text(), flags=re.M))

    with ledd.signals("LayerEnded") as ended:
        ledd.start()
        assert ended() == (layer["id"], "temporary", "finished")
    assert ledd.light("status").names() == []


def test_a_runtime_file_that_fell_behind_does_not_undo_what_persists(start, flags, runtime):
    ledd = start(STICK, *flags)
    ledd.light("status").play("solid", color="red", persist="yes")
    ledd.stop()
    runtime.with_suffix(".state.new").mkdir()
    ledd.start()
    ledd.light("status").play("solid", color="blue", persist="yes")
    ledd.stop()

    ledd.start()
    assert ledd.light("status").pixels() == ["0000ff"]


def test_a_reboot_keeps_what_persists(start, flags, runtime):
    ledd = start(STICK + BOOT, *flags)
    status = ledd.light("status")
    status.play("solid", name="theme", color="blue", persist="yes")
    status.play("solid", color="red")
    status.set("Brightness", "d", 0.25)
    ledd.stop()
    shutil.rmtree(runtime.parent)

    ledd.start()
    assert (status.names(), status.get("Brightness")) == (["theme"], 0.25)
    assert ledd.manager.get("ActiveScenes") == ["boot"]


def test_a_runtime_file_of_another_boot_is_ignored(start, flags, runtime):
    runtime.parent.mkdir()
    runtime.write_text(f"ledd-state 1\nsaved {'0' * 32} % 1 1 0\nbrightness % 0.5\nend\n")
    ledd = start(STICK + BOOT, *flags)
    assert (ledd.manager.get("Brightness"), ledd.manager.get("ActiveScenes")) == (1, ["boot"])


def test_nothing_is_written_to_flash_without_cause(start, flags, lasting):
    ledd = start(STICK + BOOT, *flags)
    ledd.light("status").play("blink")
    ledd.stop()
    assert not lasting.exists()


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"", "cut short"),
        (b"\0\xff" * 999, "not a state file"),
        (b"ledd-state 3\nend\n", "format 3"),
        (b"ledd-state 1\nbrightness % 7\nend\n", "line 2"),
        (b"ledd-state 1\nbrightness gone 0.5\nend\n", "'gone'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_set_aside(start, flags, lasting, content, cause):
    lasting.parent.mkdir()
    lasting.write_bytes(content)
    ledd = start(STICK, *flags)
    ledd.light("status").play("solid", persist="yes")
    assert cause in ledd.log()
    assert lasting.with_suffix(".state.rejected").read_bytes() == content
    saved(lasting, "layer status")


def test_a_disk_that_cannot_be_written_costs_only_the_saving(start, flags, lasting):
    lasting.parent.write_text("a file in the folder's place")
    ledd = start(STICK, *flags)
    ledd.light("status").play("solid", color="red", persist="yes")
    until(lambda: "cannot save" in ledd.log())
    ledd.light("status").play("solid", color="blue", persist="yes")
    until(ledd.device("stick").lit, {"3": 1})

    lasting.parent.unlink()
    ledd.stop()
    assert ledd.log().count("cannot save") == 1
    assert "blue" in lasting.read_text()


def test_saving_needs_no_new_change_once_the_disk_has_room(start, flags, lasting):
    lasting.parent.write_text("a file in the folder's place")
    ledd = start(STICK + "[variable theme]\nchoices = plain aurora\n", *flags)
    ledd.manager.call("SetVariable", "ss", "theme", "aurora")
    ledd.light("status").play("solid", color="blue", persist="yes")
    until(lambda: ledd.log().count("cannot save"), 2)
    lasting.parent.unlink()
    saved(lasting, "blue")
    saved(lasting.with_suffix(".variables"), "aurora")


def test_losing_the_bus_ends_in_a_clean_restart(start, folder, flags):
    first = Bus(folder)
    ledd = Daemon(first, folder, STICK, *flags)
    ledd.start()
    ledd.light("status").play("solid")
    ledd.light("status").play("solid", bind="yes")
    first.close()
    assert ledd.process.wait(60) == 1
    assert "bus has gone" in ledd.log()
    ledd.close()

    # The new connection may well have the old one's name, and must not inherit its layer.
    assert start(STICK, *flags).light("status").names() == ["default"]


def test_lasting_state_is_synced_before_and_after_its_rename(board, folder):
    state = folder.resolve()
    ledd = board.start("", "--state-dir", state, env={"FAKE_DISK_LOG": "1"})
    ledd.manager.set("Brightness", "d", 0.5)
    ledd.stop()
    steps = [line.split()[1:] for line in ledd.log().splitlines() if line.startswith("disk:")]
    written = steps[-2][1]
    assert steps[-3:] == [
        ["sync", written],
        ["rename", written, f"{state}/lasting.state"],
        ["sync", str(state)],
    ]
