import pickle

import pytest

from qa.marc.reader import batches, parse
from qa.marc.settings import InputSettings
from tests.fixtures.exports import book, export, iso, kinds, raw_iso, xml
from tests.records import as_file


def marc21(title, code):
    return raw_iso([("001", b"b1"), ("245", b"10\x1fa" + title)], f"00000nam {code}2200000 i 4500")


def unimarc(title, code):
    coded = b"  \x1fa20200101d2020    m  y0frey%b    ba" % code
    return raw_iso([("001", b"u1"), ("100", coded), ("200", b"1 \x1fa" + title)], "00000nam0 2200000   450 ")


def title(record):
    return record.fields("245", "200")[0].first("a")


@pytest.mark.parametrize("code", [" ", "a"])
@pytest.mark.parametrize(
    ("data", "text", "right_code"),
    [
        ("Canción".encode(), "Canción", "a"),
        ("Cancio\u0301n".encode(), "Canción", "a"),
        (b"Canci\xe2on de oto\xe4no", "Canción de otoño", " "),
        (b"\xe2Etude", "Étude", " "),
        (b"\xa1\xe2od\xe2z", "Łódź", " "),
        (b"Rossi\xebi\xeca", "Rossii\ufe20a\ufe21", " "),
        (b"W 84\xc030\xa7 \xc31999", "W 84°30ʹ ©1999", " "),
        (b"2 B\xe4nde", "2 Bände", None),
        (b"\x1b(NMIR\x1b(B 2", "мир 2", " "),
        (b"\x1b$1!04!BX\x1b(B", "中文", " "),
        (b"H\x1bb2\x1bsO", "H₂O", " "),
        (b"Canci\xf3n", "Canción", None),
        (b"Espa\xf1a", "España", None),
        (b"Caf\xe9 \x93cr\xe8me\x94", "Café “crème”", None),
        (b"M\xfcller in K\xf6ln", "Müller in Köln", None),
    ],
)
def test_the_bytes_decide_and_a_wrong_leader_is_reported(read_bytes, data, text, right_code, code):
    [record] = read_bytes(marc21(data, code))
    assert title(record) == text
    assert kinds(record) == ([] if code == right_code else ["encoding-label"])


@pytest.mark.parametrize(
    "data",
    [
        b"Keep movin\xe1 -- Slow train",
        b"I\xe1ll go -- Tom\xe1s tune",
        b"We don\xe2t know",
        b"Top o\xe1 the hill, by Mart\xe2in",
    ],
)
def test_an_accent_keyed_for_an_apostrophe_does_not_overturn_a_marc8_label(read_bytes, data):
    [record] = read_bytes(marc21(data, " "))
    assert (record.encoding, kinds(record)) == ("marc-8", [])


@pytest.mark.parametrize(
    "text", ["Bogotá", "Tomás", "González", "Paraná y más allá", "Château", "Caminá: canción", "Itália", "Renát Kovács"]
)
def test_latin1_with_the_same_bytes_still_overturns_it(read_bytes, text):
    [record] = read_bytes(marc21(text.encode("latin-1"), " "))
    assert (title(record), kinds(record)) == (text, ["encoding-label"])


@pytest.mark.parametrize("code", [b"0103", b"50  "])
@pytest.mark.parametrize(
    ("data", "right_code"), [(b"\xc2Et\xc2e \xd0ca \xfauvre", b"0103"), ("Été ça œuvre".encode(), b"50  ")]
)
def test_unimarc_declares_its_encoding_in_100(read_bytes, data, right_code, code):
    [record] = read_bytes(unimarc(data, code))
    assert title(record) == "Été ça œuvre"
    assert [repair.tag for repair in record.repairs] == ([] if code == right_code else ["100"])


def test_the_encoding_is_told_record_by_record(read_bytes):
    records = read_bytes(marc21(b"Ni\xe4no", " ") + marc21("Niño".encode(), "a") + marc21(b"Ni\xf1o peque\xf1o", "a"))
    assert [title(record)[:4] for record in records] == ["Niño"] * 3


def test_the_setting_overrides(read_bytes):
    assert title(read_bytes(marc21(b"P\xe9rez", " "))[0]) == "Přez"
    assert title(read_bytes(marc21(b"P\xe9rez", " "), encoding="Windows-1252")[0]) == "Pérez"
    assert title(read_bytes(marc21("Мир".encode("cp1251"), " "), encoding="cp1251")[0]) == "Мир"


@pytest.mark.parametrize("name", ["klingon", "cp037", "base64"])
def test_an_encoding_that_cannot_be_read_is_refused(name):
    with pytest.raises(ValueError, match="Choose auto, utf-8"):
        InputSettings(encoding=name)


@pytest.mark.parametrize("shape", ["marcxml", "json-lines", "mrk", "aleph", "symphony"])
def test_text_shapes_saved_in_a_code_page(read_bytes, shape):
    [record] = read_bytes(export(shape, [book(1)]).decode().encode("cp1252"))
    assert (record.all_fields(), kinds(record)) == (book(1).all_fields(), ["encoding-label"])


def test_xml_in_its_declared_encoding(read_bytes):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + xml(book(1, "Łódź")).decode()
    [record] = read_bytes(text.encode("iso8859-2"))
    assert (title(record), record.repairs) == ("Łódź", ())


def test_a_stray_byte_does_not_spoil_utf8(read_bytes):
    [record] = read_bytes(marc21("Canción de otoño ".encode() + b"\xc3", "a"))
    assert (title(record), kinds(record)) == ("Canción de otoño \ufffd", ["invalid-bytes"])


@pytest.mark.parametrize("through", ["latin-1", "cp1252"])
@pytest.mark.parametrize("text", ["Canción", "l’an", "Bucureşti în", "Война и мир"])
def test_double_encoding_is_reported(read_bytes, text, through):
    [record] = read_bytes(iso(book(1, text.encode().decode(through, "ignore"))))
    assert [(repair.kind, repair.tag) for repair in record.repairs] == [("double-encoding", "245")]


@pytest.mark.parametrize("text", ["SÃO PAULO", "Âge d’or © 2020", "«Å» og «Ä»", "\x98Die\x9c Ärzte"])
def test_sound_text_is_not_called_double_encoded(read_bytes, text):
    assert read_bytes(iso(book(1, text)))[0].repairs == ()


def test_a_stray_diacritic_does_not_join_the_subfield_code(read_bytes):
    assert title(read_bytes(iso(book(1, "\u0301x")))[0]) == "\u0301x"


@pytest.mark.parametrize("code", ["a", " "])
@pytest.mark.parametrize(
    ("other", "texts"),
    [(b"Canci\xe2on", ["Gorʹkii", "Wrocław"]), (b"Canci\xf3n", ["Gor§kii", "Wroc±aw"])],
)
def test_the_rest_of_the_file_decides_a_tie_in_any_batch(tmp_path, code, other, texts):
    titles = [b"Gor\xa7kii", *[b"Plain"] * 5, other, *[other] * 5, b"Wroc\xb1aw"]
    (path := tmp_path / "export").write_bytes(b"".join(marc21(each, code) for each in titles))
    sent = [pickle.dumps(batch) for batch in batches(path, size=2)]
    read = [record for batch in sent for record in parse(pickle.loads(batch))]
    assert [title(record) for record in read] == [texts[0], *["Plain"] * 5, *["Canción"] * 6, texts[1]]
    assert texts[0].encode() in as_file(read, ".xml")


@pytest.mark.parametrize("shape", ["iso2709", "mrk", "aleph", "symphony"])
def test_one_other_record_is_enough_in_any_shape(read_bytes, shape):
    data = export(shape, [book(1, "Wroc%aw"), book(2, "Canci~on")]).replace("ó".encode(), b"oo")
    read = read_bytes(data.replace(b"%", b"\xb1").replace(b"~", b"\xe2"))
    assert [title(record) for record in read] == ["Wrocław", "Canción"]


def test_a_record_alone_has_a_soft_sign_in_a_word_and_a_section_sign_before_a_number(read_bytes):
    assert title(read_bytes(marc21(b"Gogol\xa7", "a"))[0]) == "Gogolʹ"
    assert title(read_bytes(marc21(b"BGB \xa7 12", "a"))[0]) == "BGB § 12"


def test_a_question_that_never_ends_is_no_tie(read_bytes):
    titles = (b"Canci\xe2on", b"\xc5land", b"\xc5vienes?")
    read = read_bytes(b"".join(marc21(each, "a") for each in titles))
    assert [title(record) for record in read] == ["Canción", "Åland", "¿vienes?"]
