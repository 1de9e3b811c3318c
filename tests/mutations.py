"""Seeded changes to a spec's document, and to a file's bytes, as slips of the hand make them."""

import copy
import re
import tomllib

from support import EXAMPLES

DOCUMENTS = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(EXAMPLES.glob("*.toml"))
}
WRONG = [
    "", " ", "x", "nan", "inf GHz", "1e999 dB", "a\0.s1p", "é" * 300 + ".toml", "data/", True, -1,
    0, 0.5, 10**400, float("nan"), float("inf"), [], [[]], {}, [{}], [1, 2], ["", ""], {"r": []},
]  # fmt: skip
_SPOT = ["1 GHz", "1 GHz"]
_LINE = {"kind": "line", "width": "1 mm", "length": "10 mm"}
_ELEMENTS = [
    _LINE,
    {"kind": "transformer", "ratio": 2},
    {"kind": "transformer", "ratio": -1},
    {"kind": "series_c", "c": "1 pF"},
    {"kind": "shunt_l", "l": "1 nH"},
    {"kind": "series_l", "l": "1 H"},
    {"kind": "line", "z": "50 ohm", "delay": "1 fs"},
    {"kind": "line", "z": "50 ohm", "delay": "1 us"},
    {"kind": "shunt_short_stub", "z": "50 ohm", "angle": "180 deg", "at": "1 GHz"},
    {"kind": "shunt_open_stub", "z": "50 ohm", "angle": "90 deg", "at": "1 GHz"},
    {"kind": "series_open_stub", "z": "50 ohm", "delay": "0.1 ns"},
]
_SECTIONS = [
    _LINE,
    _LINE | {"legs": 50},
    _LINE | {"legs": 1, "rise": "0 mm", "twin": True},
    _LINE | {"width": "1 um", "length": "1 um", "acts": [10, 0.1]},
    _LINE | {"width": "90 mm", "legs": 2, "rise": "30 mm"},
    _LINE | {"kind": "shunt_open_stub", "tail": "50 mm", "twin": True},
    _LINE | {"kind": "shunt_short_stub", "length": "1 um", "legs": 3, "side": "right"},
    {"kind": "series_l", "l": "1 H", "legs": 2, "tail": "1 mm"},
    {"kind": "shunt_c", "c": "1 pF", "twin": True},
]
_BOARDS = {
    "laminate": [{"er": 1, "height": "1 mm"}, {"er": 100, "tand": 0.1, "height": "1 mm"}],
    "copper": ["0 um", "500 um"],
    "height": ["0.01 mm", "10 mm"],
    "rules": [{"track": "2 mm", "gap": "2 mm"}, {"drill": "3 mm"}, {"copper_to_edge": "5 mm"}],
    "feed": ["0 mm", "500 mm"],
    "max_size": [["10 mm", "10 mm"], ["500 mm", "10 mm"], ["30 mm", "500 mm"]],
    "style": ["straight", "meander"],
    "connector": ["none"],
    "package": ["0201", "0805"],
}
_FILTERS = {
    "order": [1, 2, 4, 15],
    "ripple": ["0.00001 dB", "3.0103 dB", "20 dB"],
    "response": ["butterworth"],
    "impedance": ["0.000001 ohm", "5 ohm", "300 ohm", "1000000 kohm"],
    "angle": ["1 deg", "89 deg"],
    "weight": [1e-300, 1e-6, 1, 1e6],
    "terminations": ["natural", "single"],
    "first": ["series"],
    "edges": [["1 GHz", "1.000001 GHz"], ["1 Hz", "10 THz"]],
}
_BANDS = [
    _SPOT, ["0 Hz", "0 Hz"], ["0 Hz", "1 Hz"], ["0 Hz", "10 THz"], ["1 Hz", "100 GHz"],
]  # fmt: skip


def _slots(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _slots(value[key])


def spoiled(document, random):
    """With one value of a wrong type, removed, or swapped with another."""
    document = copy.deepcopy(document)
    (owner, key), (other, its_key) = random.sample(list(_slots(document)), 2)
    match random.randrange(4):
        case 0:
            del owner[key]
        case 1:
            owner[key], other[its_key] = copy.deepcopy((other[its_key], owner[key]))
        case _:
            owner[key] = copy.deepcopy(random.choice(WRONG))
    return document


def stretched(document, random):
    """With values that are extreme, but of the right kind."""
    document = copy.deepcopy(document)
    for _ in range(random.randint(1, 2)):
        match random.randrange(11):
            case 0 | 1 | 2:
                _scale_one(document, random)
            case 3 | 4:
                key = random.choice(list(_BOARDS))
                document["board"][key] = copy.deepcopy(random.choice(_BOARDS[key]))
            case 5:
                kind = random.choice(["max_loss", "min_loss", "min_return_loss"])
                level = random.choice(["0 dB", "3 dB", "300 dB"])
                kept = document["require"][: random.choice([0, 9])]
                document["require"] = [*kept, {"edges": list(random.choice(_BANDS)), kind: level}]
            case 6:
                points = random.choice([2, 3, 20_001])
                document["sweep"] = {"edges": list(random.choice(_BANDS[2:])), "points": points}
            case 7:
                elements = copy.deepcopy(random.choices(_ELEMENTS, k=random.randrange(3)))
                kept = {key: document[key] for key in ("board", "require")}
                document = kept | {"network": {"elements": elements}}
            case 8 | 9 if "filter" in document:
                key = random.choice(list(_FILTERS))
                document["filter"][key] = random.choice(_FILTERS[key])
                if random.random() < 0.3:
                    document["filter"].pop("order", None)
            case _:
                layout = {
                    "sections": copy.deepcopy(random.choices(_SECTIONS, k=random.randint(1, 3)))
                }
                if random.random() < 0.5:
                    sizes = random.choices(["0 mm", "1 mm", "200 mm"], k=3)
                    layout["fold"] = dict(zip(("left", "right", "widest"), sizes, strict=True))
                document["board"]["layout"] = layout
    return document


def _scale_one(document, random):
    def parts(value):
        return re.fullmatch(r"([\d.]+) (\w+)", value) if isinstance(value, str) else None

    slots = [(o, k) for o, k in _slots(document) if type(o[k]) in (int, float) or parts(o[k])]
    owner, key = random.choice(slots)
    factor = random.choice([1e-6, 1e-3, 0.1, 0.5, 2, 10, 1e3, 1e6])
    if found := parts(owner[key]):
        owner[key] = f"{float(found[1]) * factor:g} {found[2]}"
    else:
        owner[key] = (
            random.choice([0, 1, 2, 12]) if type(owner[key]) is int else owner[key] * factor
        )


def damaged(content, random):
    """Cut short, or with a few bytes changed, lost or added."""
    for _ in range(random.randint(1, 3)):
        at = random.randrange(min(len(content), random.choice([200, len(content)])) + 1)
        added = random.choice(
            [
                b"",
                b"\n",
                b"#",
                b"-",
                b"0",
                b",",
                b";",
                b'"',
                b"[",
                b"e999",
                b"nan",
                random.randbytes(1),
            ]
        )
        content = content[:at] + added + content[at + random.choice([0, 1, 1, 1, 7, 10**9]) :]
    return content
