from stripflow.pdk.base.wording import show_count, show_points


def test_only_one_is_singular():
    assert [show_count(count, "via") for count in range(3)] == ["0 vias", "1 via", "2 vias"]


def test_points_are_listed_each_in_its_own_unit():
    assert show_points([900e6, 2.4e9]) == "900 MHz, 2.4 GHz"
    assert show_points([]) == "none"
