import pytest

from fmssim.formats.text.encoding import TextFile
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Gehäuse Fräse Maß"),
        ("cp1252", "Pièce Perçage"),
        ("cp1252", "Piñón Máquina"),
        ("cp1252", "Ø10"),
        ("cp1252", "90° 5µm"),
        ("cp1252", "Drejebænk"),
        ("cp1250", "Wał Frezarka Oś"),
        ("cp1250", "Hřídel Fréza Vrták"),
        ("cp1254", "Dişli Taşlama"),
        ("cp1251", "Вал"),
        ("cp1251", "ДЕТАЛЬ СТАНОК Фреза"),
        ("cp1256", "دنده"),
        ("cp1256", "قطعه ماشين ابزار"),
        ("cp1256", "پوسته چرخ تراش"),
        ("cp1253", "Άξονας Φρέζα"),
        ("cp932", "部品 旋盤 ドリル"),
        ("gbk", "齿轮 车床"),
        ("cp949", "부품 선반"),
        ("cp950", "齒輪 車床"),
    ],
)
def test_a_few_words_tell_the_code_page(read, page, names):
    rows = "".join(f"\n{name},1,m,t,5" for name in names.split())
    scenario = read((HEADER + rows).encode(page))
    assert scenario.routing.parts == tuple(names.split())
    assert page in scenario.warnings[0]


def test_accents_are_one_name_however_they_are_stored(read):
    assert read(f"{HEADER}\na,1,Fräse,,5\nb,1,Fra\u0308se,,5").routing.machines == ("Fräse",)


def test_two_encodings_in_one_file_are_refused():
    with pytest.raises(InputError, match=r"line 2 is damaged, or in another encoding"):
        TextFile("Fräse\n".encode() + "Fräse".encode("cp1252"), "file")


def test_a_picture_is_not_text():
    with pytest.raises(InputError, match="neither text nor a workbook"):
        TextFile(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0\0\0\1\0\10\6", "file").text()
