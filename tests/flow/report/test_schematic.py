from xml.etree import ElementTree

from stripflow.network.elements import Element, Network
from stripflow.network.kinds import KINDS
from stripflow.report.schematic import schematic_svg


def drawn(*kinds, **ends):
    elements = tuple(Element(kind, **dict.fromkeys(KINDS[kind].fields, 2.0)) for kind in kinds)
    return ElementTree.fromstring(schematic_svg(Network(elements, **ends)))


def test_every_kind_has_its_own_symbol():
    symbols = {tuple(str(p.attrib) for p in drawn(kind).findall(".//{*}path")) for kind in KINDS}
    assert len(symbols) == len(KINDS)


def test_values_read_from_source_to_load():
    texts = list(drawn("line", "shunt_c", source=0, load=75).itertext())
    assert texts == ["source", "0 Ω", "1", "2 Ω", "2 s", "2", "2 F", "load", "75 Ω"]


def test_a_long_cascade_wraps_and_keeps_its_scale():
    short, long = drawn("series_l"), drawn(*["series_l"] * 45)
    (width, height), size = (list(map(int, s.get("viewBox").split()[2:])) for s in (short, long))
    assert size == [width, 5 * height]
    assert [text for text in long.itertext() if len(text) == 1 and text.isalpha()] == [*"AABBCCDD"]
