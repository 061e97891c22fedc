from izcore import Registry


def test_a_compiled_plugin_takes_its_own_and_inherited_parameters():
    geometric = Registry().create("restart", "geometric:scale=7,base=2")
    assert (geometric.scale, geometric.base) == (7, 2.0)
    assert Registry().create("restart", "luby:scale=3").scale == 3
