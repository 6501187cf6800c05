"""The manual's commands run, its configurations pass --check, and its links lead somewhere."""

import re
import subprocess

import pytest
from clients import env_with_ledc
from harness import LEDD, PATIENCE, SOURCE, WRAPPER

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def pages(language=None):
    chosen = [page for page in PAGES if not language or blocks(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.stem)


@pages("ini")
def test_configurations_pass_the_check(page, folder):
    for block in blocks(page, "ini"):
        (folder / "ledd.conf").write_text(block)
        command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, block + result.stderr


@pages("console")
def test_commands_run_against_the_demo(page, start, folder):
    ledd = start((SOURCE / "conf" / "demo.conf").read_text())
    (folder / "docs").symlink_to(SOURCE / "docs")
    env = env_with_ledc(ledd.bus, folder)

    for block in blocks(page, "console"):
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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages()
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if str(page.relative_to(SOURCE)) not in readme] == []
