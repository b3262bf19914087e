import pytest

from keelplan.network.states import PAPER_MIN_PCI, pci_band, state_of


@pytest.mark.parametrize(
    ("pci", "state"), [(100, 1), (75.5, 1), (75.49, 2), (50.5, 2), (50.49, 3), (0, 3)]
)
def test_pci_is_rounded_half_up_before_banding(pci, state):
    assert state_of(pci, PAPER_MIN_PCI) == state


def test_bands_cover_the_whole_scale():
    assert [pci_band(s, PAPER_MIN_PCI) for s in (1, 2, 3)] == [(76, 100), (51, 75), (0, 50)]
