"""The descriptive tables of the pilot's study report, number by number."""

import pytest
from tests.pilot.report import PrintedCells, assert_reproduces, report_numbers, result_of

pytestmark = pytest.mark.slow

LABORATORY = {
    "UREA NITROGEN": "BLOOD UREA NITROGEN",
    "ERY. MEAN CORPUSCULAR HB CONCENTRATION": "ERY. MEAN CORPUSCULAR HGB CONCENTRATION",
}
VITAL_SIGNS = {"Pulse(bpm)": "Pulse Rate (BEATS/MIN)"}
STATISTICS = {name: name for name in ("n", "mean", "sd", "median", "min", "max")}


def test_populations():
    assert_reproduces("14-1.01")


def test_end_of_study():
    assert_reproduces("14-1.02")


def test_demographics():
    assert_reproduces("14-2.01")


@pytest.mark.parametrize("table", ["14-6.02", "14-6.03"])
def test_abnormal_laboratory_values(table):
    assert_reproduces(table, LABORATORY)


def test_subjects_by_site():
    def locate(number, labels):
        is_site = number["section"].isdigit()
        return [" / ".join(labels[:2]), *labels[2:]] if is_site else labels

    assert_reproduces("14-1.03", locate=locate)


def test_exposure():
    assert_reproduces("14-4.01")


def test_laboratory_values_and_changes():
    def locate(number, labels):
        found = [*labels, "N" if number["statistic"] == "n" else "Mean (SD)"]
        return [*found, "Change from Bsln" if number["statistic"].startswith("chg") else "Value"]

    assert_reproduces("14-6.01", LABORATORY, locate=locate)


def test_laboratory_shifts_by_visit():
    assert_reproduces("14-6.04", LABORATORY)


@pytest.mark.parametrize("table", ["14-7.01", "14-7.02", "14-7.03"])
def test_vital_signs(table):
    assert_reproduces(table, VITAL_SIGNS, STATISTICS)


def test_a_number_in_another_row_or_column_is_not_found():
    cells, numbers = PrintedCells(result_of("14-1.01").tables["printed"].to_pylist()), report_numbers("14-1.01")
    efficacy = next(number for number in numbers if number["row"] == "Efficacy")
    assert not cells.differences([efficacy])
    for changed in ({"row": "Safety"}, {"column": "Total"}, {"printed": "92"}, {"row": "No such row"}):
        assert cells.differences([efficacy | changed])
    assert cells.differences([numbers[0] | {"printed": "84"}])


def test_unrounded_statistics_are_the_same_to_the_last_bit_on_every_run():
    """With sums made in parallel, some of the many standard deviations would differ."""
    first, *others = (result_of.__wrapped__("14-6.01").tables["statistics"] for _ in range(3))
    assert others == [first, first]
