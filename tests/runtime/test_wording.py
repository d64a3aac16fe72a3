import pytest
from babel.numbers import list_currencies

from engine.runtime.wording import amount_text, count_text, fitting_unit


@pytest.mark.parametrize(
    ("value", "unit", "currency", "text"),
    [
        (1234567.891, "{currency}", "EUR", "1.23 M€"),
        (1234567.891, "{currency}", "DKK", "1.23 million kr"),
        (240, "{currency}/kWh", "EUR", "240 €/kWh"),
        (240, "{currency}/kWh", "USD", "$240/kWh"),
        (2_640_000, "{currency}", "USD", "$2.64M"),
        (-310_000, "{currency}", "USD", "−$310,000"),
        (-2_640_000, "{currency}", "$", "−$2.64M"),
        (1_200_000, "{currency}", "GBP", "£1.2M"),
        (0.08812, "{currency}/kWh", "GBP", "£0.0881/kWh"),
        (4_100_000, "{currency}", "KES", "Ksh 4.1M"),
        (4_100_000, "{currency}", "KSh", "KSh 4.1M"),
        (500, "{currency}", "CAD", "CA$500"),
        (500, "{currency}", "CNY", "¥500"),
        (500, "{currency}", "PLN", "500 zł"),
        (500, "{currency}", "AED", "AED 500"),
        (0.1, "{currency}/kWh", "USD", "$0.10/kWh"),
        (22.66, "{currency}", "USD", "$22.66"),
        (30, "°", "", "30°"),
        (1, "years", "", "1 year"),
        (None, "{currency}", "USD", "–"),
        (750, "kWh", "", "750 kWh"),
        (1500, "kW", "", "1.5 MW"),
        (0.06, "%", "", "6 %"),
        (-1e-13, "kWh", "", "0 kWh"),
    ],
)
def test_amounts_read_as_people_write_them(value, unit, currency, text):
    assert amount_text(value, unit, currency) == text


@pytest.mark.parametrize(("currency", "unit"), [("EUR", "M€"), ("USD", "$M"), ("CHF", "million CHF")])
def test_an_axis_names_its_millions(currency, unit):
    assert fitting_unit(3e6, "{currency}", currency) == (1e-6, unit)


def test_every_iso_currency_is_written_with_its_sign_first_and_its_number_whole():
    for code in list_currencies():
        text = amount_text(-310_000, "{currency}", code)
        assert text.startswith("−"), code
        assert "310,000" in text, code
        assert len(text) > len("−310,000"), code


def test_one_of_a_thing_is_singular():
    assert [count_text(count, "note") for count in (0, 1, 1200)] == ["0 notes", "1 note", "1,200 notes"]
