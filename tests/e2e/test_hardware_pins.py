"""The chips on GPIO lines, and the kernel's PWM channels and LEDs."""

import pytest

from board import et6224r, failure, hx5042, section
from harness import until


@pytest.mark.parametrize("driver", ["et6224r", "tm1628", "tm1668", "fd628"])
def test_et6224r_shows_a_picture_and_goes_dark(board, driver):
    chip, config = et6224r(board, driver, dict(grids=4))
    ledd = board.start(config + "[light two]\ndevice = front\noutputs = 1.1 4.12\n")
    ledd.light("two").play("solid")
    until(chip.lit, {"1.1": 1.0, "4.12": 1.0})
    assert chip.registers()[:8] == [0x01, 0, 0, 0, 0, 0, 0, 0x08]
    assert chip.extra() == [0x00, 0x8F]
    ledd.stop()
    assert chip.shut_down()


@pytest.mark.parametrize("latching", [False, True], ids=["emulated", "true-open-drain"])
def test_keys_work_with_the_display_off_and_on(board, latching):
    chip, config = et6224r(board, keys=dict(keys="1.1:first 2.10:last"), latching=latching)
    ledd = board.start(config)
    until(lambda: ledd.device("front").get("State"), "idle")
    with ledd.signals("Key") as next_key:
        chip.press(1, 2)
        chip.press(1, 1)
        assert next_key() == ("first", True)
        ledd.light("front").play("solid", pixels="0")
        until(chip.lit, {"1.1": 1.0})
        chip.press(2, 10)
        assert next_key() == ("last", True)
        chip.press(1, 1, False)
        chip.press(2, 10, False)
        assert {next_key(), next_key()} == {("first", False), ("last", False)}


def test_et6224r_is_put_right_after_a_brown_out(board):
    chip, config = et6224r(board, keys=dict(grids=5, refresh="1s"))
    ledd = board.start(config + "[light one]\ndevice = front\noutputs = 5.13\n")
    ledd.light("one").play("solid")
    until(chip.lit, {"5.13": 1.0})
    chip.brown_out()
    until(chip.lit, {"5.13": 1.0})


@pytest.mark.parametrize("driver", ["hx5042", "mbi5042"])
def test_hx5042_takes_two_calls_a_bit(board, driver):
    gpio, chain, config = hx5042(board, driver=driver, refresh="off")
    ledd = board.start(config + "[light bar]\ndevice = bar\noutputs = 0-31\ngamma = linear\n")
    device = ledd.device("bar")

    def show(grey):
        frames = device.get("Statistics")["frames"]
        pixels = grey.to_bytes(2, "little") * 3 * 32
        ledd.light("bar").call("SetPixels", "aya{sv}", pixels, {"depth": ("s", "16")})
        until(chain.registers, [grey] * 32)
        until(lambda: device.get("Statistics")["frames"] > frames)

    until(lambda: device.get("State"), "idle")
    show(0x0001)
    # A check of the chip may ride on any one frame, but not on all.
    until(lambda: min(sets_for(gpio, show, grey) for grey in (0x5555, 0xAAAA)) <= 2 * 512 + 1)


def sets_for(gpio, show, grey):
    before = gpio.sets()
    show(grey)
    return gpio.sets() - before


def test_hx5042_reads_its_chain_back(board):
    _, chain, config = hx5042(board, read_back=True, resistor=360, max_current="20mA")
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="31")
    until(chain.lit, {"31": 0.77})
    assert chain.extra() == [0x0260, 0x0260]


@pytest.mark.parametrize("fitted", [1, 3])
def test_hx5042_says_how_many_chips_answered(board, fitted):
    _, chain, config = hx5042(board, fitted, read_back=True)
    error = failure(board.start(config).device("bar"))
    assert f"{fitted} chip" in error, error


def test_hx5042_says_when_none_answers(board):
    _, chain, config = hx5042(board, read_back=True)
    chain.set_present(False)
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="0")
    assert "sdo-gpio" in failure(ledd.device("bar")).lower()
    chain.set_present(True)
    until(chain.lit, {"0": 1.0})


@pytest.mark.parametrize(
    "left",
    [{}, dict(period=1000000, duty_cycle=900000), dict(period=100, duty_cycle=50)],
    ids=["fresh", "slower", "faster"],
)
def test_gclk_runs_while_the_chain_is_lit(board, left):
    pwm = board.pwm(**left)
    _, chain, config = hx5042(board, pwm=True)
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="0")
    until(chain.lit, {"0": 1.0})
    until(lambda: (pwm["period"], pwm["duty_cycle"], pwm["enable"]), ("250", "125", "1"))
    ledd.stop()
    assert chain.shut_down() and pwm["enable"] == "0"


def test_the_fastest_gclk_is_not_rounded_past_the_limit(board):
    pwm = board.pwm()
    _, chain, config = hx5042(board, pwm=True, gclk_frequency="33MHz")
    board.start(config).light("bar").play("solid", pixels="0")
    until(chain.lit, {"0": 1.0})
    assert pwm["period"] == "31"


def test_gclk_waits_for_udev(board):
    pwm = board.pwm()
    (pwm.folder.with_name(".pwm0") / "enable").chmod(0o444)
    _, chain, config = hx5042(board, pwm=True)
    board.start(config).light("bar").play("solid", pixels="0")
    until(pwm.folder.exists)
    (pwm.folder / "enable").chmod(0o644)
    until(chain.lit, {"0": 1.0})


@pytest.mark.parametrize("held, cause", [(True, "a kernel driver has PWM"), (False, "device tree")])
def test_gclk_that_cannot_be_had_is_explained(board, held, cause):
    board.pwm(0 if held else 1, held=held)
    assert cause in failure(board.start(hx5042(board, pwm=True)[2]).device("bar"))


@pytest.mark.parametrize("active_low", [False, True])
def test_gpio_leds_on_two_controllers(board, active_low):
    first, second = board.controller(0), board.controller(1)
    lines = [first[7], second[0], first[3].named("LED_B")]
    config = section(
        "leds", "gpio", lines="gpiochip0:7 gpiochip1:0 LED_B", active_low=int(active_low)
    )
    ledd = board.start(config)

    def lit():
        return [line.high() != active_low for line in lines]

    ledd.light("leds").play("solid", pixels="1-2")
    until(lit, [False, True, True])
    ledd.light("leds").play("solid", pixels="0")
    until(lit, [True, False, False])
    ledd.stop()
    assert lit() == [False] * 3


def test_a_gpio_led_stays_lit_over_a_restart(board):
    line = board.controller(0)[7]
    scene = "[daemon]\nstart = on\n[scene on]\nplay = leds solid\n"
    ledd = board.start(section("leds", "gpio", lines=line) + scene)
    until(line.high)
    falls = line.falls()
    ledd.kill()
    ledd.start()
    until(lambda: ledd.device("leds").get("State"), "active")
    assert line.high() and line.falls() == falls


def test_one_line_under_two_names_is_found_out(board):
    board.controller(0)[3].named("LED")
    ledd = board.start(section("leds", "gpio", lines="gpiochip0:3 LED"))
    assert "the same GPIO line" in failure(ledd.device("leds"))


def test_kernel_leds_are_borrowed_and_given_back(board):
    plain = board.led("white:power", 1, "heartbeat")
    rgb = board.led("rgb:status", 100, "timer", "green red blue")
    ledd = board.start(section("leds", "sysfs", leds="white:power rgb:status"))
    ledd.light("leds").play("solid", pixels="0,2")
    until(lambda: (plain["brightness"], rgb["brightness"]), ("1", "100"))
    assert rgb["multi_intensity"] == "0 100 0"
    assert "[none]" in plain["trigger"] and "[none]" in rgb["trigger"]

    # A successor, which finds no trigger set, must still know them.
    ledd.configure(ledd.config.read_text() + "refresh = 5s\n")
    ledd.ledc("reload")
    ledd.light("leds").play("solid", pixels="3")
    until(lambda: rgb["multi_intensity"], "0 0 100")
    ledd.stop()
    assert "[heartbeat]" in plain["trigger"] and "[timer]" in rgb["trigger"]
    assert rgb["multi_intensity"] == "100 100 100"


def test_a_missing_kernel_led_leaves_the_others_alone_until_it_comes(board):
    there = board.led("green:disk", trigger="mmc0")
    ledd = board.start(section("leds", "sysfs", leds="green:disk green:dusk"))
    ledd.light("leds").play("solid")
    assert "unknown LED in /sys/class/leds 'green:dusk'" in failure(ledd.device("leds"))
    assert "[mmc0]" in there["trigger"]
    late = board.led("green:dusk", 7)
    until(lambda: (there["brightness"], late["brightness"]), ("255", "7"))


def test_a_denied_kernel_led_says_what_to_do(board):
    (board.led("red:alarm").folder / "brightness").chmod(0o444)
    ledd = board.start(section("leds", "sysfs", leds="red:alarm"))
    assert "udev rules" in failure(ledd.device("leds"))
