"""The example market of config/rouble, for another day."""

import re


def copy_for(plimsoll, name, day):
    """Gives the text of the example `name` for that day, with paths that work from any folder."""
    example = plimsoll.root / "config/rouble"
    text = (example / name).read_text().replace('"../', f'"{example}/../')
    text = text.replace('"downloads"', f'"{example}"')
    return text.replace("2026-03-02", str(day))


def without_quotes(text):
    """Projects each index on its curve's proxy, for the days on which there are no quotes."""
    built = r'\[curve\.(\w+)\]\n.*\nproxy = "(.*)"\ninstruments = \[\n(?:.*\n)*?\]\n'
    for name, proxy in re.findall(built, text):
        text = text.replace(f'curve = "{name}"', f'curve = "{proxy}"')
        text = re.sub(f', "curve.{name}" = "[^"]*"', "", text)
    return re.sub(r"\w+-basis = .*\n", "", re.sub(built, "", text))
