"""Front-panel keys as readings and as a property, also across a crash."""

import json
import subprocess

import pytest
from board import et6224r
from harness import LEDD, WRAPPER, until
from rules import readings, scene

KEYS = dict(keys="1.1:power 2.10:menu")
RULES = scene("down", "key:power", "front solid") + scene("up", "not key:Menu", "front blink")


def active(ledd):
    return ledd.manager.get("ActiveScenes")


def test_a_scene_follows_a_key_also_over_a_reload(board):
    chip, config = et6224r(board, keys=KEYS)
    ledd = board.start(config + RULES)
    until(lambda: active(ledd), ["up"])
    with ledd.signals("PropertiesChanged", ledd.device("front").path) as changed:
        chip.press(1, 1)
        keys = until(lambda: changed()[1].get("Keys"))[1]
    assert keys == {"power": True, "menu": False}
    assert active(ledd) == ["down", "up"]
    (device,) = json.loads(ledd.ledc("--json", "status").stdout)["devices"]
    assert device["keys"] == keys

    ledd.reload(config + "key-interval = 10ms\n" + RULES)
    assert active(ledd) == ["down", "up"]
    chip.press(1, 1, False)
    chip.press(2, 10)
    until(lambda: active(ledd), [])
    ledd.reload("")


def test_a_long_press_is_a_key_with_a_delay(board):
    chip, config = et6224r(board, keys=KEYS)
    for name, delay in ("long", "100ms"), ("endless", "1h"):
        config += scene(name, "key:power", "front solid") + f"delay = {delay}\n"
    ledd = board.start(config)
    for _ in range(2):
        chip.press(1, 1)
        until(lambda: active(ledd), ["long"])
        chip.press(1, 1, False)
        until(lambda: active(ledd), [])


def test_a_key_that_is_held_at_the_start_can_be_read(board):
    chip, config = et6224r(board, keys={**KEYS, "key-interval": "1s"})
    chip.press(2, 10)
    ledd = board.start(config + RULES)
    until(lambda: ledd.device("front").get("Keys"), {"power": False, "menu": True})
    assert readings(ledd) == {"key:power": "no", "key:Menu": "yes"}
    assert active(ledd) == []


def test_a_key_that_was_released_during_a_crash_is_seen_as_released(board, folder):
    chip, config = et6224r(board, keys=KEYS)
    ledd = board.start(config + RULES, "--runtime-dir", folder / "runtime")
    file = folder / "runtime/runtime.keys"
    with ledd.signals("Key") as next_key:
        chip.press(1, 1)
        assert next_key() == ("power", True)
        until(file.exists)
        ledd.kill()
        chip.press(1, 1, False)
        ledd.start()
        assert next_key() == ("power", False)
        assert active(ledd) == ["up"]
        chip.press(2, 10)
        assert next_key() == ("menu", True)
        ledd.stop()
        assert next_key() == ("menu", False)
    assert not file.exists()


@pytest.mark.parametrize(
    "keys, more, message",
    [
        ("keys = 1.1:power\n", scene("a", "key:powr", "all solid"), "did you mean 'power'"),
        ("", scene("a", "key:power", "all solid"), "no [device] has 'keys'"),
        ("", "[sensor key]\nfile = /dev/null\n" + scene("a", "key", "all solid"), None),
    ],
)
def test_a_key_must_exist(folder, keys, more, message):
    device = "[device f]\ndriver = et6224r\nstb-gpio = A\nclk-gpio = B\ndio-gpio = C\n"
    (folder / "ledd.conf").write_text(device + keys + more)
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == (1 if message else 0), result.stderr
    assert (message or "") in result.stderr
