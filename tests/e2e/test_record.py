"""ledc record. Pillow reads what it writes."""

import json
import resource
import signal

import pytest
from harness import PATIENCE, SOURCE, until
from visual import needs, running

Image = pytest.importorskip("PIL.Image")
ImageSequence = pytest.importorskip("PIL.ImageSequence")


@pytest.fixture
def ledd(start):
    return start((SOURCE / "conf" / "demo.conf").read_text())


@pytest.fixture
def out(folder):
    (folder / "out").mkdir()
    return folder / "out"


def place_of(picture, channel):
    """The middle of what is brightly lit in one colour, from 0 to 1 each way; None if nothing."""
    lit = picture.convert("RGB").getchannel(channel).point(lambda value: 255 * (value > 250))
    box = lit.getbbox()
    return box and ((box[0] + box[2]) / 2 / picture.width, (box[1] + box[3]) / 2 / picture.height)


def frames_of(path):
    with Image.open(path) as film:
        return [(f.convert("RGB"), f.info["duration"]) for f in ImageSequence.Iterator(film)]


@needs("png")
@pytest.mark.parametrize(
    "light, red, green, blue",
    [("ring", 0, 3, 6), ("panel", 4, 26, 40), ("display", 8, 25, 11)],
)
def test_leds_stand_in_their_shapes(ledd, out, light, red, green, blue):
    """Red is at the top, green on the right, and blue below the red."""
    for pixel, color in (red, "red"), (green, "green"), (blue, "blue"):
        ledd.light(light).play("solid", color=color, pixels=str(pixel), name=color)
    ledd.ledc("record", out / "still.PNG", light)

    with Image.open(out / "still.PNG") as picture:
        assert picture.format == "PNG"
        top, bottom = place_of(picture, "R"), place_of(picture, "B")
        if light == "display":  # mono, so all three are white
            assert top == bottom and top[0] > 0.55 and top[1] == pytest.approx(0.5, abs=0.02)
            return
        right = place_of(picture, "G")
    assert top[0] == bottom[0] and top[1] < 0.3 and bottom[1] > 0.7
    assert right[0] > 0.7 and right[1] == pytest.approx(0.5, abs=0.02)


@needs("png")
def test_a_dim_colour_keeps_its_hue(ledd, out):
    ledd.light("status").play("solid", color="#402000")
    ledd.ledc("record", out / "dim.png", "status")
    with Image.open(out / "dim.png") as picture:
        red, green, blue = picture.getpixel((picture.width // 2, picture.height // 2))[:3]
    assert red > 0x40 and green == pytest.approx(red / 2, abs=1) and blue == 0


@needs("png")
def test_labels_stand_below_the_lights(ledd, out):
    def text_of(light, *words):
        ledd.ledc("record", out / "dark.png", light, *words)
        with Image.open(out / "dark.png") as picture:
            return picture.height, picture.convert("L").point(lambda v: v > 100).getbbox()

    plain_height, text = text_of("status")
    assert text is None
    height, (left, top, right, bottom) = text_of("status", "labels=yes")
    assert height > plain_height and top > 0.7 * height and 20 < right - left < 36


@needs("png")
def test_a_caption_wraps_and_its_letters_have_tails(ledd, out):
    def height_of(text):
        (out / "caption").write_text(text + "\nthe second line is left out\n")
        ledd.ledc("record", out / "dark.png", "status", f"caption={out}/caption")
        with Image.open(out / "dark.png") as picture:
            _, top, _, bottom = picture.convert("L").point(lambda v: v > 100).getbbox()
        return bottom - top

    assert (
        height_of("rins") < height_of("ring") < height_of("ring " * 12) == height_of("ring " * 30)
    )
    assert "absent" in ledd.ledc("record", out / "x.png", "caption=absent", status=2).stderr


@needs("png")
def test_lone_leds_stay_in_one_row(start, out):
    lights = "".join(f"[light l{i}]\ndevice = front\noutputs = {i}\n" for i in range(1, 11))
    ledd = start("[device front]\ndriver = htr3212\nbus = 1\n" + lights)
    one, ten = (
        json.loads(ledd.ledc("--json", "record", out / "row.png", word).stdout)
        for word in ("l1", "all")
    )
    assert ten["height"] == one["height"]


@needs("png")
@needs("gif")
def test_a_gif_has_the_colours_of_the_png(ledd, out):
    colors = bytes((37 * i * i + 11 * i) % 256 for i in range(135))
    ledd.light("panel").call("SetPixels", "aya{sv}", colors, {})
    ledd.ledc("record", out / "exact.png")
    result = ledd.ledc("--json", "record", out / "film.gif", "timeout=200ms")

    ((picture, duration),) = frames_of(out / "film.gif")
    with Image.open(out / "exact.png") as exact:
        assert len(exact.getcolors(1 << 17)) > 256
        errors = [abs(a - b) for a, b in zip(exact.tobytes(), picture.tobytes())]
    assert max(errors) <= 32 and sum(errors) / len(errors) < 1
    assert duration == 200
    assert json.loads(result.stdout) == dict(
        file=str(out / "film.gif"), width=picture.width, height=picture.height, frames=1
    )


@needs("gif")
def test_an_animation_lasts_as_long_as_asked_and_leaves_no_trace(ledd, out):
    ledd.light("status").play("blink", color="red", color2="blue", period="170ms")

    def record():
        ledd.ledc("record", out / "film.gif", "status", "timeout=600ms")
        frames = frames_of(out / "film.gif")
        return len(frames) > 2 and frames

    frames = until(record)
    assert 600 <= sum(duration for _, duration in frames) <= 640
    assert frames[0][0].tobytes() != frames[1][0].tobytes()
    for picture, _ in frames:
        assert (place_of(picture, "R") is None) != (place_of(picture, "B") is None)
    with Image.open(out / "film.gif") as film:
        assert film.info["loop"] == 0


@needs("gif")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_it_and_only_then_is_the_file_replaced(ledd, out, number):
    (out / "film.gif").write_text("old")
    (out / "film.gif").chmod(0o640)
    ledd.light("status").play("solid", color="green")
    with running(
        ledd, "record", out / "film.gif", preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as process:
        until(lambda: len(list(out.iterdir())), 2)
        assert (out / "film.gif").read_text() == "old"
        process.send_signal(number)
        assert process.wait(PATIENCE) == 0
    assert [path.name for path in out.iterdir()] == ["film.gif"]
    assert (out / "film.gif").stat().st_mode & 0o777 == 0o640
    assert place_of(frames_of(out / "film.gif")[0][0], "G")


@pytest.mark.parametrize("kind", [pytest.param(k, marks=needs(k)) for k in ("png", "gif")])
def test_a_failed_write_keeps_the_old_file(ledd, out, kind):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    path = out / f"film.{kind}"
    path.write_text("old")
    result = ledd.ledc("record", path, "timeout=1ms", preexec_fn=limit, status=1)
    assert "File too large" in result.stderr
    assert [(file, file.read_text()) for file in out.iterdir()] == [(path, "old")]


@needs("gif")
def test_refusals(ledd, out):
    (out / "folder.gif").mkdir()
    assert ".gif or .png" in ledd.ledc("record", out / "a.jpg", status=2).stderr
    assert "'timeout'" in ledd.ledc("record", out / "a.gif", "timout=1s", status=2).stderr
    assert "'ring'" in ledd.ledc("record", out / "a.gif", "rign", status=1).stderr
    assert "No such file" in ledd.ledc("record", out / "no" / "a.gif", status=1).stderr
    assert "regular file" in ledd.ledc("record", out / "folder.gif", status=1).stderr
    assert [path.name for path in out.iterdir()] == ["folder.gif"]
