"""Run by the Python that has KiCad's pcbnew: prints what KiCad makes of a build's files.

Arguments: a scratch folder, then the folder of each build.
"""

import json
import re
import sys
from pathlib import Path

import pcbnew

LAYERS = ("F_Cu", "In1_Cu", "In2_Cu", "B_Cu", "F_Mask", "B_Mask", "F_Paste", "F_SilkS")
MM = 1_000_000
scratch = Path(sys.argv[1])


def faults(board):
    """The kinds of fault that the design rule check reports."""
    report = scratch / "drc.txt"
    board.BuildConnectivity()
    assert pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    return sorted(set(re.findall(r"^\[(\w+)\]", report.read_text(), re.MULTILINE)))


def shapes(board, origin):
    """By layer, outlines in nm from `origin`, with y up."""
    found = {}
    for layer in LAYERS:
        polygons = pcbnew.SHAPE_POLY_SET()
        if board.IsLayerEnabled(getattr(pcbnew, layer)):
            board.ConvertBrdLayerToPolygonalContours(getattr(pcbnew, layer), polygons)
        polygons.Fracture(pcbnew.SHAPE_POLY_SET.PM_FAST)
        outlines = map(polygons.Outline, range(polygons.OutlineCount()))
        found[layer] = [
            [(p.x - origin.x, origin.y - p.y) for p in map(line.CPoint, range(line.PointCount()))]
            for line in outlines
        ]
    return found


def holes(board):
    vias = [track.GetDrillValue() for track in board.GetTracks() if track.GetClass() == "PCB_VIA"]
    return sorted(vias + [pad.GetDrillSize().x for pad in board.GetPads() if pad.GetDrillSize().x])


def add_track(board, start, end, net, width):
    track = pcbnew.PCB_TRACK(board)
    track.SetStart(start)
    track.SetEnd(end)
    track.SetWidth(width)
    track.SetNet(net)
    board.Add(track)


def add_pad(board, at, net):
    part = pcbnew.FOOTPRINT(board)
    pad = pcbnew.PAD(part)
    pad.SetAttribute(pcbnew.PAD_ATTRIB_SMD)
    pad.SetLayerSet(pad.SMDMask())
    part.Add(pad)
    board.Add(part)
    part.SetPosition(at)
    pad.SetNet(net)


def saved_stackup(board):
    """As KiCad writes it, since its Python gives no other view of it."""
    copy = scratch / "saved.kicad_pcb"
    pcbnew.IO_MGR.Save(pcbnew.IO_MGR.KICAD_SEXP, str(copy), board)
    return re.search(r"\(stackup.*?dielectric_constraints", copy.read_text(), re.DOTALL)[0]


def add_track_by_edge(board, corner):
    """With 0.1 mm between them, beside the left edge, on which the first launch lies."""
    start, end = (pcbnew.wxPoint(corner.x + MM // 5, corner.y - y) for y in (MM // 2, MM))
    add_track(board, start, end, board.FindNet("GND"), MM // 5)


def judge_board(path):
    board = pcbnew.LoadBoard(str(path))
    origin = board.GetDesignSettings().GetAuxOrigin()
    found = {
        "coppers": board.GetCopperLayerCount(),
        "zones": sorted({z.GetLayerName() for z in board.Zones() if z.GetNetname() == "GND"}),
        "stackup": saved_stackup(board),
        "title": board.GetTitleBlock().GetTitle(),
        "shapes": shapes(board, origin),
        "holes": holes(board),
        "faults": faults(board),
        "parts": {
            part.GetReference(): [pad.GetNetname() for pad in part.Pads()]
            for part in board.GetFootprints()
        },
    }
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    found["refilled"] = faults(board)
    found["refilled_shapes"] = shapes(board, origin)
    signal = next(pad for pad in board.GetPads() if pad.GetNetname() == "N1")
    at = signal.GetPosition()
    add_pad(board, at, board.FindNet("GND"))
    found["with_short"] = faults(board)
    board = pcbnew.LoadBoard(str(path))
    add_pad(board, pcbnew.wxPoint(0, 0), board.FindNet("N1"))
    add_track_by_edge(board, origin)
    found["with_open"] = faults(board)
    return found


def judge_footprint(folder, facts):
    """On a larger board, with a track as wide as each port to it."""
    (name,) = pcbnew.FootprintEnumerate(str(folder))
    board = pcbnew.NewBoard(str(scratch / "host.kicad_pcb"))
    board.SetCopperLayerCount(len(facts["vias"]["joins"]))
    part = pcbnew.FootprintLoad(str(folder), name)
    board.Add(part)
    width, height = (round(side * 1e9) for side in facts["size"])
    found = {
        "shapes": shapes(board, pcbnew.wxPoint(-width // 2, height // 2)),
        "holes": holes(board),
    }
    numbers = "1234"[: len(facts["ports"]) + 1]
    nets = {number: pcbnew.NETINFO_ITEM(board, f"host{number}") for number in numbers}
    for net in nets.values():
        board.Add(net)
    for pad in part.Pads():
        if pad.GetNumber() in nets:
            pad.SetNet(nets[pad.GetNumber()])
    found["pads"] = sorted({pad.GetNumber() for pad in part.Pads()})
    edge = pcbnew.PCB_SHAPE(board)
    edge.SetShape(pcbnew.SHAPE_T_RECT)
    edge.SetLayer(pcbnew.Edge_Cuts)
    edge.SetStart(pcbnew.wxPoint(-width - 20 * MM, -height - 20 * MM))
    edge.SetEnd(pcbnew.wxPoint(width + 20 * MM, height + 20 * MM))
    board.Add(edge)
    for port in facts["ports"]:
        number = str(port["number"])
        at = part.FindPadByNumber(number).GetPosition()
        x, y = {0: (1, 0), 90: (0, -1), 180: (-1, 0), 270: (0, 1)}[port["angle"] % 360]
        end = pcbnew.wxPoint(at.x + 8 * MM * x, at.y + 8 * MM * y)
        add_track(board, at, end, nets[number], round(port["width"] * 1e9))
        add_pad(board, end, nets[number])
    found["faults"] = faults(board)
    at = part.FindPadByNumber("1").GetPosition()
    add_pad(board, at, nets["2"])
    found["with_short"] = faults(board)
    return found


def judge(folder):
    (path,) = folder.glob("*.kicad_pcb")
    (stackup,) = folder.glob("*-stackup.json")
    facts = json.loads(stackup.read_text())
    return {"board": judge_board(path), "footprint": judge_footprint(folder, facts)}


print(json.dumps([judge(Path(folder)) for folder in sys.argv[2:]]))
