"""The manual's commands run, its configurations pass --check, and its links lead somewhere."""

import re
import subprocess

import pytest
from clients import env_with_ledc
from harness import LEDD, PATIENCE, SOURCE, WRAPPER, until
from network import LEDD_NET

DOCS = SOURCE / "docs"
PAGES = [SOURCE / "README.md", *sorted(DOCS.rglob("*.md"))]
RECIPES = DOCS / "recipes.md"  # each has a configuration of its own


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def pages(language=None):
    chosen = [
        page
        for page in PAGES
        if not language or (page != RECIPES and blocks(page.read_text(), language))
    ]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(SOURCE)))


@pages("ini")
def test_configurations_pass_the_check(page, folder):
    for block in blocks(page.read_text(), "ini"):
        (folder / "ledd.conf").write_text(block)
        program = LEDD
        if re.match(r"\[(mqtt|ddp|e131)\b", block):
            if not LEDD_NET.exists():
                continue
            (folder / "mqtt-password").write_text("secret")
            (folder / "ledd.conf").write_text(block.replace("/etc/ledd", str(folder)))
            program = LEDD_NET
        command = [*WRAPPER, program, "--check", "--config", folder / "ledd.conf"]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, block + result.stderr


def run_commands(text, ledd, folder):
    env = env_with_ledc(ledd.bus, folder)

    for block in blocks(text, "console"):
        for command in re.findall(r"^\$ ((?:.*\\\n)*.*)", block, re.M):
            result = subprocess.run(
                ["bash", "-o", "pipefail", "-c", command],
                cwd=folder,
                env=env,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=PATIENCE,
            )
            # The demo has broken LEDs for diagnose to find.
            assert result.returncode in (0, 3), f"{command}\n{result.stderr}"


@pages("console")
def test_commands_run_against_the_demo(page, start, folder):
    ledd = start((SOURCE / "conf" / "demo.conf").read_text())
    (folder / "docs").symlink_to(SOURCE / "docs")
    run_commands(page.read_text(), ledd, folder)


def run_recipe(name, start, folder):
    (text,) = [part for part in RECIPES.read_text().split("\n## ") if f"/{name}.gif)" in part]
    (config,) = blocks(text, "ini")
    product = SOURCE / "conf" / "products" / f"{name}.conf"
    if product.exists():
        assert [part for part in config.split("\n\n") if part not in product.read_text()] == []
        config = product.read_text()
    ledd = start(config)
    run_commands(text, ledd, folder)
    return ledd


@pytest.mark.parametrize(
    "name, scene",
    [
        ("handheld", "aurora"),
        ("speaker", "think"),
        ("tv-box", "clock"),
        ("router", "find-me"),
        ("appliance", "running"),
    ],
)
def test_a_products_recipe_quotes_its_file_and_runs(name, scene, start, folder):
    assert scene in run_recipe(name, start, folder).manager.get("ActiveScenes")


def test_the_recipe_of_tiles_puts_one_chip_on_each_side(start, folder):
    ledd = run_recipe("tiles", start, folder)
    ledd.ledc("set", "wall", "white", "pixels=35-36")
    until(lambda: [set(ledd.device(n).lit()) for n in ("west", "east")], [{"2.12"}, {"2.1"}])


def test_the_recipe_of_a_gauge_leaves_the_rest_of_the_strip(start, folder):
    strip = run_recipe("gauge", start, folder).light("strip")
    until(lambda: strip.pixels()[6:11], ["ffffff"] * 5)
    assert len(set(strip.pixels()[:6]) - {"ffffff", "202020", "000000"}) == 6


def test_the_recipe_of_a_blink_never_shows_black(start, folder):
    status = run_recipe("blink", start, folder).light("status")
    seen = set()
    until(lambda: seen.update(status.pixels()) or status.names(), ["default"])
    assert seen | set(status.pixels()) <= {"ff0000", "00ff00"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages()
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    listed = {DOCS / link for link in re.findall(r"\]\((.*?)\)", index.read_text())}
    assert set(PAGES[1:]) - listed == {index}


@pytest.mark.parametrize("place", ["ledd.conf", "ledd.conf.d/mine.conf"])
@pytest.mark.parametrize("page", ["README.md", "docs/guide/layers-and-scenes.md"])
def test_first_examples_fit_the_shipped_configuration(page, place, folder):
    (folder / "ledd.conf.d").mkdir()
    (folder / "ledd.conf").write_text((SOURCE / "conf" / "ledd.conf").read_text())
    examples = blocks((SOURCE / page).read_text(), "ini")
    with open(folder / place, "a") as file:
        file.writelines(examples)
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert examples and result.returncode == 0, result.stderr


def test_the_manual_stays_short():
    def words(chosen):
        return sum(len(page.read_text().split()) for page in chosen)

    assert words((DOCS / "guide").iterdir()) <= 4000
    assert words(page for page in PAGES if DOCS / "internals" not in page.parents) <= 32000
