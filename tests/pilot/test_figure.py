"""Figure 14-1, whose numbers are in a picture on page 151 of the study report."""

from tests.pilot.report import result_of

from trialsql.result import document_of


def test_the_time_to_a_dermatologic_event():
    figure, _ = document_of(result_of("f14_1.yaml")).blocks
    assert figure.plot.inset[1:] == [
        ("Placebo", "86", "29 (34%)", "57 (66%)", "NA (NA, NA)"),
        ("Xanomeline Low Dose", "84", "62 (74%)", "22 (26%)", "33.0 (27.0, 48.0)"),
        ("Xanomeline High Dose", "84", "61 (73%)", "23 (27%)", "36.0 (24.0, 46.0)"),
    ]
    assert figure.plot.notes[0].endswith(".0001")
    assert "p <" in figure.plot.notes[0]
