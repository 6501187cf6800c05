"""The recipes in packaging/ keep in step with the build. No test here runs their own tools."""

import hashlib
import re

import pytest
from harness import SOURCE

MESON = (SOURCE / "meson.build").read_text()
RECIPES = {
    "buildroot": "buildroot/package/ledd/ledd.mk",
    "yocto": "yocto/meta-ledd/recipes-support/ledd/ledd.bb",
    "alpine": "alpine/APKBUILD",
}
each_recipe = pytest.mark.parametrize("system", RECIPES)


def recipe(system):
    return (SOURCE / "packaging" / RECIPES[system]).read_text()


@each_recipe
def test_it_sets_every_option_that_chooses_a_part_and_no_unknown_one(system):
    known = set(re.findall(r"^option\('(.*?)'", (SOURCE / "meson_options.txt").read_text(), re.M))
    places = {name for name in known if name.endswith(("_dir", "_user"))}
    assert known - places <= set(re.findall(r"-D([\w-]+)=", recipe(system))) <= known


@each_recipe
def test_it_has_the_projects_version(system):
    [version] = re.findall(r"^(?:LEDD_VERSION = |PV = \"|pkgver=)([\d.]+)", recipe(system), re.M)
    assert f"version: '{version}'" in MESON


def test_yocto_has_the_licence_and_every_directory_of_the_build():
    assert hashlib.md5((SOURCE / "LICENSE").read_bytes()).hexdigest() in recipe("yocto")
    [files] = re.findall(r'^LEDD_FILES = "(.*)"', recipe("yocto"), re.M)
    assert set(re.findall(r"^subdir\('(.*)'\)", MESON, re.M)) <= set(files.split())
