"""A whole case in a web address. docs/formats.md describes the encoding."""

import base64
import json
import re
import zlib
from typing import Any

from valuation.files.documents import read_document
from valuation.messages import Count, InputError, Message

MAX_LINK = 8_000
MAX_UNPACKED = 256 * 2**10

# Part of format 1: every link ever shared needs these exact bytes. A new dictionary needs a new format.
DICTIONARY = (
    b'"kind":"cost_of_equity","method":"comparables","risk_free":0.0,"market_premium":0.0,"equity":,'
    b'"debt_beta":,"equity_beta":,"formula":"hamada","average":"mean","comparables":{"name":[""],"beta":['
    b'"history":{"year":["dividends":["prices":["inflation":"mix":"market","mix_share":"riskiest_beta":'
    b'"kind":"tax_system","return_on_investment":0.,"retention":0.,"corporate_tax":0.,"credit":'
    b'"debt_policy":"fixed_growth","constant_ratio","coupon":"interest_tax":0,"dividend_tax":0,'
    b'"equity_interest":{"rate":0.0,"book_equity":,"shield_rate":"ku","legal_cap":false,"retained_earnings":'
    b'"social_contribution":0.09},"miles_ezzell","fernandez","first_year_ke":0.,"leverage":0.,"value":'
    b'"tax_rules":{"lag":0,"carry_losses":true,"opening_losses":0,"loss_offset_limit":1},"ebit":['
    b'"view":{"section":"tables","year":1,"metric":"firm_value","check.wacc":"check.weight":null,"pinned":'
    b'"grid.across":"ku","grid.down":"growth","grid.across_step":"grid.down_step":"goal.driver":"goal.value":'
    b'"simulation.ku":0.01,"simulation.growth":0.005,"simulation.fcf":0.1,"simulation.ebit":0.1,'
    b'"simulation.draws":10000,"simulation.seed":1,"labels":["2026","2027","2028","2029","2030","203'
    b'"terminal":{"growth":0.0},"investment":,"cash":0,"shares":,"currency":"name":"'
    b'{"format":1,"kind":"firm","fcf":[],"debt":[],"ku":0.1,"kd":0.0,"tax_rate":0.3,"debt_shield_rate":"ku",'
)

_CODE = re.compile(r"(?P<format>[0-9]{1,4})\.(?P<body>[A-Za-z0-9_-]+)(?P<check>[0-9a-f]{8})")

DAMAGED = Message(
    "This link is cut off or damaged, so its case cannot be shown. Ask the sender for it again."
)


def _shortest(item: Any) -> Any:
    """The same JSON with 100.0 written as 100."""
    if isinstance(item, dict):
        return {key: _shortest(each) for key, each in item.items()}
    if isinstance(item, list):
        return [_shortest(each) for each in item]
    return int(item) if isinstance(item, float) and item.is_integer() and abs(item) < 1e15 else item


def encode(document: dict[str, Any], room: int = MAX_LINK) -> str | None:
    """A case as text for an address; None if it needs more than `room` characters."""
    text = json.dumps(_shortest(document), separators=(",", ":"), ensure_ascii=False).encode(errors="replace")
    packer = zlib.compressobj(9, wbits=-zlib.MAX_WBITS, zdict=DICTIONARY)
    body = base64.urlsafe_b64encode(packer.compress(text) + packer.flush()).decode().rstrip("=")
    code = f"1.{body}{zlib.crc32(text):08x}"
    return code if len(code) <= room and len(text) <= MAX_UNPACKED else None


def decode(code: str) -> dict[str, Any]:
    """The case in a link, whole or not at all."""
    too_large = Message(
        "This link is over the limit of {characters} characters, or {size} KB unpacked. "
        "Ask the sender for the scenario file.",
        characters=Count(MAX_LINK),
        size=MAX_UNPACKED // 2**10,
    )
    if len(code) > MAX_LINK:
        raise InputError(too_large)
    if not (parts := _CODE.fullmatch(code)):
        raise InputError(DAMAGED)
    if parts["format"] != "1":
        raise InputError(Message("This link is damaged, or comes from a later release. Update WACC Lab."))
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS, zdict=DICTIONARY)
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(parts["body"] + "=="), MAX_UNPACKED + 1)
    except (zlib.error, ValueError):
        raise InputError(DAMAGED) from None
    if len(text) > MAX_UNPACKED:
        raise InputError(too_large)
    if not unpacker.eof or unpacker.unused_data or f"{zlib.crc32(text):08x}" != parts["check"]:
        raise InputError(DAMAGED)
    return read_document(text)
