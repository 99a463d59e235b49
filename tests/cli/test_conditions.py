"""The commands for step stress, and for stress against strength."""


def test_samples_are_chosen_by_the_letters_of_their_columns(lifetest):
    sheet = "Breaking (N),Load (N)\n342,212\n318,247\n365,231\n297,268\n,225\n"
    assert "1.397" in lifetest("stress-strength", "-", "--stress-group", "B", "--strength-group", "A", stdin=sheet)


def test_a_profile_s_refusals_name_what_to_give(lifetest, tmp_path):
    steps, lives = tmp_path / "steps.csv", "Hours\n120\n150\n180\n"
    command = ("accelerated", "-", "--profile", steps, "--stress", "Volts=power")
    steps.write_text("Until (h),Voltage (V)\n100,2\n200,3\n")
    assert "whose stresses are: Voltage (V)" in lifetest(*command, stdin=lives, exit_code=2)
    steps.write_text("Profile,Until (h),Volts\nslow,100,2\nslow,200,3\nfast,50,2\nfast,200,4\n")
    assert "--profile-column" in lifetest(*command, stdin=lives, exit_code=2)
