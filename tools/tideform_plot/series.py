"""Reads the XDMF files that the solver writes."""
import time
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import h5py
import numpy as np
from numpy.typing import NDArray


class Series:
    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        try:
            root = ElementTree.parse(path)
        except ElementTree.ParseError:  # caught in the middle of adding a frame
            time.sleep(0.2)
            root = ElementTree.parse(path)
        self.frames = root.findall("Domain/Grid/Grid")
        self.times = [float(t.attrib["Value"]) for t in root.findall("Domain/Grid/Grid/Time")]

    def array(self, element: ElementTree.Element | None) -> NDArray[Any]:
        if element is None:
            raise KeyError("a frame has no mesh")
        name, inside = element.findtext("DataItem", "").rsplit(":", 1)
        with h5py.File(self.folder / name, "r") as file:
            return np.asarray(file[inside])

    def mesh(self, frame: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """Points and cells."""
        grid = self.frames[frame]
        return self.array(grid.find("Geometry")), self.array(grid.find("Topology"))

    def fields(self, frame: int) -> dict[str, NDArray[Any]]:
        """Those given at the points, each as an array [point, component]."""
        return {element.attrib["Name"]: self.array(element)
                for element in self.frames[frame].findall("Attribute[@Center='Node']")}
