"""ledc image. The files are built here byte by byte, from the formats' specifications."""

import random
import struct
import zlib

import pytest
from harness import until
from visual import built_with, needs

CONFIG = """
    [device grid]
    driver = htr3229
    bus = 1
    [light panel]
    device = grid
    shape = matrix
    width = 5
    height = 5
    channels = rgb
    outputs = 1-5.1-15
    [light bar]
    device = grid
    channels = rgb
    outputs = 6.1-6
    [light display]
    device = grid
    shape = digits
    outputs = 7.1-7
"""
RED, GREEN, BLUE, BLACK = "ff0000", "00ff00", "0000ff", "000000"
ADAM7 = (0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)
ADAM7 += ((0, 1, 1, 2),)


@pytest.fixture
def ledd(start):
    return start(CONFIG)


@pytest.fixture
def show(ledd, folder):
    def run(data, *options, light="panel", **keywords):
        (folder / "picture").write_bytes(data)
        return ledd.ledc("image", light, folder / "picture", *options, **keywords)

    return run


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def pack_bits(bits):
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def png(rows, kind=2, depth=8, interlaced=False, extra=b"", size=None):
    """`rows` holds a tuple of samples for each pixel."""
    data = b""
    for left, top, across, down in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for row in rows[top::down]:
            bits = "".join(f"{s:0{depth}b}" for pixel in row[left::across] for s in pixel)
            data += b"\0" + pack_bits(bits) if bits else b""
    size = size or (len(rows[0]), len(rows))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, kind, 0, 0, interlaced))
    body = chunk(b"IDAT", zlib.compress(data))
    return b"\x89PNG\r\n\x1a\n" + header + extra + body + chunk(b"IEND", b"")


def gif(*frames, size=(5, 5)):
    """The global colours are black, red, green and blue, and the background is blue."""
    colors = bytes.fromhex(BLACK + RED + GREEN + BLUE)
    return b"GIF89a" + struct.pack("<HHBBB", *size, 0x81, 3, 0) + colors + b"".join(frames) + b";"


def frame(rows, at=(0, 0), ticks=2, disposal=1, clear=None, interlaced=False, colors=""):
    """`rows` are strings of colour numbers. A clear code before each pixel keeps codes short."""
    flags = disposal << 2 | (clear is not None)
    control = b"\x21\xf9\x04" + struct.pack("<BHBB", flags, ticks, clear or 0, 0)
    flags = interlaced << 6 | (0x81 if colors else 0)
    header = b"," + struct.pack("<HHHHB", *at, len(rows[0]), len(rows), flags)
    if interlaced:
        rows = rows[0::8] + rows[4::8] + rows[2::4] + rows[1::2]
    codes = [code for digit in "".join(rows) for code in (4, int(digit))] + [5]
    number = sum(code << 3 * i for i, code in enumerate(codes))
    data = number.to_bytes((3 * len(codes) + 7) // 8, "little")
    body = b"\2" + bytes([len(data)]) + data + b"\0"
    return control + header + bytes.fromhex(colors) + body


def painted(*rows):
    return [(BLACK, RED, GREEN, BLUE)[int(digit)] for digit in "".join(rows)]


def assert_close(pixels, expected):
    """`expected` is exact, so the nearest byte is at most a half away, and a hair for rounding."""
    shown = bytes.fromhex("".join(pixels))
    expected = [value for pixel in expected for value in pixel]
    assert len(shown) == len(expected)
    assert all(abs(a - b) <= 0.51 for a, b in zip(shown, expected)), (pixels, expected)


@needs("png")
@pytest.mark.parametrize("interlaced", [False, True])
def test_every_png_colour_type_and_depth(ledd, show, interlaced):
    rng = random.Random(1)
    kinds = {0: (1, [1, 2, 4, 8, 16]), 2: (3, [8, 16]), 3: (1, [1, 2, 4, 8])}
    kinds.update({4: (2, [8, 16]), 6: (4, [8, 16])})
    for kind, (samples, depths) in kinds.items():
        for depth in depths:
            top = 2**depth - 1
            pixels = [tuple(rng.randint(0, top) for _ in range(samples)) for _ in range(25)]
            if kind == 3:
                table = [rng.randbytes(4) for _ in range(top + 1)]
                extra = chunk(b"PLTE", b"".join(entry[:3] for entry in table))
                extra += chunk(b"tRNS", bytes(entry[3] for entry in table))
                rgba, top = [tuple(table[pixel[0]]) for pixel in pixels], 255
            elif kind in (0, 2):
                extra = chunk(b"tRNS", struct.pack(f">{samples}H", *pixels[7]))
                rgba = [(p * 3)[:3] + (0 if p == pixels[7] else top,) for p in pixels]
            else:
                extra = b""
                rgba = [(p[:-1] * 3)[:3] + p[-1:] for p in pixels]

            rows = [pixels[i:][:5] for i in range(0, 25, 5)]
            show(png(rows, kind, depth, interlaced, extra))
            expected = [[255 * value * p[3] / top**2 for value in p[:3]] for p in rgba]
            assert_close(ledd.light("panel").pixels(), expected)


@needs("png")
@pytest.mark.parametrize("width, height", [(1, 1), (2, 3), (10, 10), (13, 7), (3, 31)])
def test_each_pixel_is_the_average_of_its_area(ledd, show, width, height):
    rng = random.Random(2)
    rows = [[tuple(rng.randbytes(3)) for _ in range(width)] for _ in range(height)]
    show(png(rows, interlaced=True))

    # Five times the size each way, the picture falls into whole blocks.
    def average(left, top):
        block = [
            rows[(top * height + y) // 5][(left * width + x) // 5]
            for y in range(height)
            for x in range(width)
        ]
        return [(sum(v**2.2 for v in part) / len(block)) ** (1 / 2.2) for part in zip(*block)]

    assert_close(ledd.light("panel").pixels(), [average(x, y) for y in range(5) for x in range(5)])


@needs("png")
def test_a_fine_chequerboard_keeps_its_light(ledd, show):
    show(png([[(255 * ((x + y) % 2),) * 3 for x in range(20)] for y in range(20)]))
    assert ledd.light("panel").pixels() == [f"{186:x}" * 3] * 25


@needs("png")
@pytest.mark.parametrize(
    "fit, rows, expected",
    [
        ("stretch", ["12312"], ["12312"] * 5),
        ("contain", ["12312"], ["00000", "00000", "12312", "00000", "00000"]),
        ("contain", list("12312"), ["00100", "00200", "00300", "00100", "00200"]),
        ("contain", ["12312", "23123"], ["00000", "12312", "23123", "00000", "00000"]),
        ("cover", ["123"], ["22222"] * 5),
        ("COVER", list("132"), ["33333"] * 5),
        ("cover", ["3122213"] * 5, ["12221"] * 5),
    ],
)
def test_fit(ledd, show, fit, rows, expected):
    show(png([[bytes.fromhex(color) for color in painted(row)] for row in rows]), f"fit={fit}")
    assert ledd.light("panel").pixels() == painted(*expected)


@needs("png")
def test_a_picture_that_ends_inside_a_pixel_is_centred(ledd, show):
    show(png([[(255, 0, 0)] * 2]), "fit=contain")
    assert ledd.light("panel").pixels()[::5] == [BLACK, "e00000", RED, "e00000", BLACK]


@needs("png")
def test_all_scales_for_each_light_and_leaves_digits_out(ledd, show):
    show(png([[(255, 0, 0), (0, 0, 255)]]), "name=logo", light="all")
    assert ledd.light("bar").pixels() == [RED, BLUE]
    assert ledd.light("panel").pixels() == [RED, RED, "ba00ba", BLUE, BLUE] * 5
    assert [(x["name"], x["effect"]) for x in ledd.light("bar").layers()] == [("logo", "frames")]
    assert ledd.light("display").layers() == []


@needs("png")
def test_refusals_change_no_light(ledd, show):
    picture = png([[(255, 0, 0)]])
    assert "digits" in show(picture, light="panel,display", status=1).stderr
    assert "pixels" in show(picture, "pixels=4", light="panel,bar", status=1).stderr
    assert "from the picture" in show(picture, "depth=16", status=2).stderr
    assert "did you mean 'cover'" in show(picture, "fit=covr", status=1).stderr
    assert "No such file" in ledd.ledc("image", "panel", "missing.png", status=1).stderr
    assert "Is a directory" in ledd.ledc("image", "panel", "/", status=1).stderr
    assert ledd.light("panel").layers() == []


@needs("png")
def test_standard_input(ledd):
    ledd.ledc("image", "bar", "-", input=png([[(0, 255, 0)]]), text=False)
    assert ledd.light("bar").pixels() == [GREEN, GREEN]


FOREVER = 65535
PATTERN = ["12312", "23123", "31231", "00112", "33221"]
BASE = ["11111"] * 5


@needs("gif")
@pytest.mark.parametrize(
    "frames, expected",
    [
        ([frame(PATTERN, interlaced=True)], painted(*PATTERN)),
        ([frame(["0"], colors=GREEN + BLACK * 3)], painted("2", "0" * 24)),
        ([frame(["22", "22"], at=(4, 4))], painted("0" * 24, "2")),
        ([frame(["2"], at=(9, 0))], painted("0" * 25)),
        ([frame(["123"], clear=2)], painted("10300", "0" * 20)),
        ([frame(BASE), frame(["232"], clear=3, ticks=FOREVER)], painted("21211", "1" * 20)),
        (
            [frame(BASE), frame(["22"], disposal=2), frame(["3"], at=(3, 0), ticks=FOREVER)],
            painted("00131", "1" * 20),
        ),
        (
            [frame(BASE), frame(["22"], disposal=3), frame(["3"], at=(3, 0), ticks=FOREVER)],
            painted("11131", "1" * 20),
        ),
    ],
    ids="interlace local overhang outside transparent keep background previous".split(),
)
def test_gif_frames(ledd, show, frames, expected):
    ledd.ledc("set", "panel", "white")
    show(gif(*frames))
    until(ledd.light("panel").pixels, expected)


@needs("gif")
def test_gif_delays(ledd, show):
    """Too short a delay counts as 100 ms, so ten thousand of them are worth 1000 s."""
    show(gif(frame(["1"], ticks=0), frame(["2"], ticks=1), frame(["3"], ticks=80)), "repeat=10000")
    assert 9_900_000 < ledd.light("panel").layers()[0]["remaining"] <= 10_000_000


@needs("gif")
def test_wait_for_the_animation(ledd, show):
    show(gif(frame(["1"]), frame(["2"])), "repeat=2", "--wait", light="all")
    assert ledd.light("panel").layers() == ledd.light("bar").layers() == []


@needs("gif")
def test_a_gif_that_browsers_show(ledd, show):
    first, last = frame(BASE), frame(PATTERN, ticks=80)
    whole = gif(first, last)
    for data in [
        whole[:-1],
        whole[:-2],
        whole[:-2] + b";",
        whole + b"junk",
        whole[:-1] + b"junk",
        whole[:-1] + bytes(300),
        whole[:-1] + b"\x21\xfe\x20half a comment",
        gif(b"\0", first, b"\0\0", last),
        gif(first, b"\x21\xf9\x05" + last[3:7] + b"\0" + last[7:]),
        gif(first, last, size=(0, 0)),
    ]:
        assert show(data, "repeat=10000").stderr == ""
        assert 8_100_000 < ledd.light("panel").layers()[0]["remaining"] <= 8_200_000
        until(ledd.light("panel").pixels, painted(*PATTERN))
        ledd.light("panel").stop()


def test_other_formats_are_named_with_a_command(ledd, show, folder):
    for data, name, command in [
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "JPEG", f"convert {folder}/picture picture.png"),
        (b"RIFF\x10\0\0\0WEBPVP8 ", "WebP", "convert "),
        (b"\0\0\0\x1cftypavif", "AVIF", "convert "),
        (b"\0\0\0\x1cftypisom", "MP4", f"ffmpeg -i {folder}/picture "),
    ]:
        message = show(data, status=1).stderr
        assert name in message and command in message
    for text in b"255,0,0\n", b"BMI,age\n21,40\n":
        assert show(text, status=1).stderr.endswith("this is neither\n")
    (folder / "$(x).bmp").write_bytes(b"BM\0\0")
    assert "'convert FILE " in ledd.ledc("image", "panel", folder / "$(x).bmp", status=1).stderr


GOOD_PNG = png([[(1, 2, 3)] * 4] * 4)
GOOD_GIF = gif(frame(PATTERN), frame(BASE))
BAD = {
    "png": [
        (b"", "empty"),
        (GOOD_PNG[:45] + b"\0" + GOOD_PNG[46:], "damaged"),
        (png([[(1, 2, 3)]], size=(1, 9)), "damaged"),
        (png([[(1,)]], kind=3), "damaged"),
        (png([[(1, 2, 3)]], size=(2**24, 2**31 - 1)), "1 to 16384"),
        *((GOOD_PNG[:end], "cut short") for end in range(4, len(GOOD_PNG), 9)),
    ],
    "gif": [
        (gif(), "no frame"),
        (gif(b"?"), "damaged"),
        (gif(b"\x21\xf9\0", frame(BASE)), "control block"),
        (gif(frame([""])), "no pixels"),
        (gif(frame(BASE)[:20] + b"\xff" * 20 + b"\0"), "damaged"),
        (gif(frame(BASE), size=(65535, 65535)), "1 to 4096"),
        (gif(frame(["1"]) * 16385), "too many frames"),
        (gif(b"," + struct.pack("<HHHHB", 0, 0, 40000, 40000, 0) + b"\2\0"), "pixels in all"),
        # Up to the last pixel of the first frame, and inside the second.
        *((GOOD_GIF[:end], "cut short") for end in [*range(4, 64, 5), 44, 45, 76, 85, 86, 103]),
    ],
}


@pytest.mark.parametrize("kind", [pytest.param(kind, marks=needs(kind)) for kind in BAD])
def test_a_bad_file_is_explained_and_changes_nothing(ledd, show, kind):
    ledd.ledc("set", "panel", "blue")
    for data, why in BAD[kind]:
        message = show(data, status=1).stderr
        assert why in message and "picture: " in message and message.count("\n") == 1
    assert ledd.light("panel").pixels() == [BLUE] * 25


@pytest.mark.parametrize("kind, data", [("png", GOOD_PNG), ("gif", GOOD_GIF)], ids=["png", "gif"])
def test_a_format_works_or_is_said_to_be_left_out(show, kind, data):
    left_out = not built_with(kind)
    message = show(data, status=int(left_out)).stderr
    assert (f"built without {kind.upper()}" in message) == left_out
