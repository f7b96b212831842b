import base64
import json
import random
import tracemalloc
import zlib

import pytest

from tests.support.scenarios import valid_scenarios
from valuation import InputError, Scenario
from valuation.files import links
from valuation.files.documents import file_name, read_document, write_document
from valuation.files.tables import Line, Table, to_csv
from valuation.locale import Localizer

CASE = {"format": 1, "kind": "firm", "name": "Café <b>=1</b> 株", "fcf": [1.5, 2], "debt": 0, "ku": 0.1}


def packed(text):
    """A link made by the documented steps, and not by the encoder."""
    packer = zlib.compressobj(wbits=-15)
    body = base64.urlsafe_b64encode(packer.compress(text) + packer.flush()).decode().rstrip("=")
    return f"1.{body}{zlib.crc32(text):08x}"


def test_any_scenario_survives_a_link_and_a_file_exactly():
    for scenario in valid_scenarios(41, 60):
        assert Scenario(**links.decode(links.encode(scenario.to_dict()))) == scenario
        assert Scenario(**read_document(write_document(scenario.to_dict()))) == scenario


def test_the_documented_steps_make_a_valid_link():
    assert links.decode(packed(json.dumps(CASE).encode())) == CASE


def test_a_link_cut_anywhere_is_refused():
    code = links.encode(CASE)
    for length in range(len(code)):
        with pytest.raises(InputError, match="cut off or damaged"):
            links.decode(code[:length])


def test_a_damaged_link_gives_our_error_or_the_very_same_case():
    rng, code, refused = random.Random(5), links.encode(CASE), 0
    for _ in range(2000):
        at = rng.randrange(len(code))
        try:
            assert (
                links.decode(code[:at] + rng.choice(["", "A", "z9", "_", " ", "é", "%"]) + code[at + 1 :])
                == CASE
            )
        except InputError:
            refused += 1
    assert refused > 1900


@pytest.mark.parametrize(
    "text", [b"[]", b"\xff\xfe{", b"[" * 100_000, b'{"format": 2}', b'{"a": 1, "a": 2}', b"9" * 9000]
)
def test_a_sound_link_to_nonsense_is_refused(text):
    with pytest.raises(InputError):
        links.decode(packed(text))


def test_a_link_that_unpacks_too_large_is_refused_without_unpacking_it():
    bomb = packed(b" " * 5_000_000)
    assert len(bomb) < links.MAX_LINK
    tracemalloc.start()
    with pytest.raises(InputError, match="256 KB"):
        links.decode(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * links.MAX_UNPACKED


def test_a_link_that_is_too_long_is_neither_read_nor_made():
    with pytest.raises(InputError, match="8,000 characters"):
        links.decode("1." + "A" * 8000)
    rng = random.Random(1)
    assert links.encode({"fcf": [rng.random() for _ in range(1200)]}) is None


def test_a_name_cannot_steer_a_download():
    assert file_name('../=São "Paulo"\r\n', "json") == "São-Paulo.json"
    assert file_name("…", "xlsx") == "wacc-lab.xlsx"


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    table = Table(
        "", ["=A1", "+1", "@x"], [Line("-2+3", [-1234.5, None]), Line("Ke", [0.125, " =1"], rate=True)]
    )
    assert to_csv([table], Localizer("es", ",")).decode("utf-8-sig").splitlines() == [
        "'=A1;'+1;'@x",
        "'-2+3;-1234,5;",
        "Ke;12,5%;' =1",
    ]
