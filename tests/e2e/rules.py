"""Helpers for tests of sensors and of the scenes that follow them."""

from harness import plain


def scene(name, when, line="status solid", **keys):
    more = "".join(f"{key} = {value}\n" for key, value in keys.items())
    return f"[scene {name}]\nwhen = {when}\nplay = {line}\n{more}"


def sensors(ledd):
    return {entry["name"]: entry for entry in map(plain, ledd.manager.get("Sensors"))}


def readings(ledd):
    return {name: entry["reading"] for name, entry in sensors(ledd).items()}


def put(folder, **files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / "new").write_text(f"{text}\n")
        (folder / "new").replace(folder / name)
