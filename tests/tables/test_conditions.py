"""Stress profiles, and samples that stand side by side."""

from tests.support.refusals import refused


def test_lives_that_are_given_as_a_profile_raise_a_doubt(local):
    lives = b"Duration (h),Voltage (V),Status\n310,5,failed\n120,6,failed\n400,5,suspended\n"
    assert "may be lives and no steps" in local.read_profile(lives).doubts[0].message
    assert not local.read_profile(lives, other_columns=["Status"]).doubts


def test_samples_side_by_side_share_a_unit(local):
    read = local.read_life_data(b"No.,A (N),B (N)\n1,212,342\n2,247,318+\n3,231,\n", sample_columns=["A (N)", "B (N)"])
    assert [(it.name, list(it.data.lower)) for it in read.groups] == [("A (N)", [212, 247, 231]), ("B (N)", [342, 318])]
    with refused("convert them to one unit"):
        local.read_life_data(b"A (N),B (kN)\n212,0.3\n247,0.4\n", sample_columns=["A (N)", "B (kN)"])


def test_a_ramp_with_a_column_for_each_end(local):
    steps = local.read_profile(b"Until (h),Start voltage,End voltage\n100,2,4\n200,4,4").profile
    assert [(it.stress, it.start_value, it.value) for it in steps] == [("voltage", 2, 4), ("voltage", None, 4)]


def test_the_unit_in_a_stresss_cells_is_not_lost(local):
    assert local.read_profile("Until,Temp\n250,185 °F\n350,220 °F".encode()).profile[0].stress == "Temp (°F)"
    for text in (b"Until,Voltage\n250,500 V\n300,1 kV", b"Until,Voltage (V)\n250,500\n300,1 kV"):
        with refused('row 3: "1 kV" in column .* is not in "V"'):
            local.read_profile(text)


def test_a_profiles_name_in_two_spellings(local):
    with refused('row 3: "Slow" in column "Profile" is nearly "slow"'):
        local.read_profile(b"Profile,Until,Volts\nslow,250,2\nSlow,300,3")


def test_a_unit_that_outlasts_its_profile_is_not_to_be_dropped(client):
    data = client.read_life_data(b"Hours,Status\n90,F\n150,F\n180,F\n250,S").data
    with refused(r"row 5: .* extend the profile$"):
        client.fit_accelerated(data, profile=[{"end": 100, "value": 2}, {"end": 200, "value": 3}], use={"power": 1})
