"""The values of a network, and of a published table, in a form that compares."""

import numpy as np


def numbers(text):
    return np.array(text.split(), float)


def impedances(network):
    """Of its lines and stubs."""
    return np.array([element.z for element in network.elements if element.is_distributed])


def values(network):
    """Each element's inductance, capacitance or impedance."""
    return [element.l or element.c or element.z for element in network.elements]
