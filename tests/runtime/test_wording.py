import pytest

from engine.runtime.wording import amount_text


@pytest.mark.parametrize(
    ("value", "unit", "currency", "text"),
    [
        (1234567.891, "{currency}", "EUR", "1.23 M€"),
        (1234567.891, "{currency}", "DKK", "1.23 million DKK"),
        (-37888.835, "{currency}", "USD", "−37,889 $"),
        (0.08812, "{currency}/kWh", "GBP", "0.0881 £/kWh"),
        (750, "kWh", "", "750 kWh"),
        (1500, "kW", "", "1.5 MW"),
        (0.06, "%", "", "6 %"),
        (-1e-13, "kWh", "", "0 kWh"),
    ],
)
def test_amounts_read_as_people_write_them(value, unit, currency, text):
    assert amount_text(value, unit, currency) == text
