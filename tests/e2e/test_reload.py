import signal

import pytest
from harness import NAME, ROOT, STICK, CallError, until

OTHER = "[device other]\ndriver = htr3212\nbus = 2\n"


def test_a_bad_file_leaves_everything_running(start):
    ledd = start(STICK)
    ledd.light("status").play("solid", color="red")
    ledd.configure(OTHER + "adress = 0x3d\n")
    with pytest.raises(CallError, match=r"ledd\.conf:4: .*'address'"):
        ledd.manager.call("Reload")
    ledd.process.send_signal(signal.SIGHUP)
    until(lambda: ledd.log().count("ledd.conf:4:"), 2)
    assert ledd.light("status").pixels() == ["ff0000"]
    until(ledd.device("stick").lit, {"1": 1})


def test_objects_come_and_go_and_the_rest_is_undisturbed(start):
    ledd = start(STICK)
    stick = ledd.device("stick")
    layer = ledd.light("status").play("solid", color="red")
    until(lambda: stick.get("Statistics")["frames"], 2)

    with ledd.signals("InterfacesAdded") as added, ledd.signals("InterfacesRemoved") as removed:
        ledd.configure(OTHER + STICK)
        ledd.process.send_signal(signal.SIGHUP)
        assert {added()[0], added()[0]} == {f"{ROOT}/device/other", f"{ROOT}/light/other"}
        ledd.light("other").play("solid")

        with ledd.signals("LayerEnded") as ended:
            ledd.reload(STICK)
            assert ended()[1:] == ("default", "removed")
        path, interfaces = removed()
        assert path == f"{ROOT}/light/other" and f"{NAME}.Light" in interfaces
        assert removed()[0] == f"{ROOT}/device/other"

    assert ledd.light("status").layers()[0]["id"] == layer["id"]
    assert stick.lit() == {"1": 1} and stick.get("Statistics")["frames"] >= 2


def test_a_changed_device_gets_the_same_layers(start):
    ledd = start(STICK)
    ledd.light("status").play("solid", color="red")
    ledd.reload(STICK.replace("bus = 1", "bus = 1\nmax-current = 50%"))
    until(ledd.device("stick").lit, {"1": 0.5})


def test_a_changed_pattern_applies_to_its_layers(start):
    ledd = start(STICK + "[pattern p]\nsteps = red 1h\n")
    ledd.light("status").play("p")
    ledd.reload(STICK + "[pattern p]\nsteps = blue 1h\n")
    until(ledd.device("stick").lit, {"3": 1})


def test_brightness_is_the_files_until_a_client_sets_it(start):
    ledd = start(STICK)
    ledd.light("status").set("Brightness", "d", 0.7)
    ledd.reload(STICK.replace("channels = rgb", "channels = rgb\nbrightness = 20%"))
    assert [ledd.light(name).get("Brightness") for name in ("status", "side-bar")] == [0.7, 0.2]
