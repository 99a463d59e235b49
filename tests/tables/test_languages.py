"""Files in each language and code page. Like the word lists, the tables here are model-written."""

import json
import subprocess
import sys
import tomllib
import unicodedata
from collections import defaultdict
from math import inf
from pathlib import Path

import pytest
from click.testing import CliRunner

from lifetest import LifetestError
from lifetest_server.cli.main import main
from lifetest_server.tables import words
from lifetest_server.tables.dates import _readings
from lifetest_server.tables.decoding import decode
from lifetest_server.tables.headers import mentions, standard_unit, understand
from lifetest_server.tables.words import _spellings, plain
from tests.tables.files import rows_of

FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in Path(words.__file__).parent.glob("languages/*.toml")
}
# Headers of serial, time, status, count and remark; a failure, a suspension and a remark.
LIFE = {
    "de": "Seriennummer;Laufzeit [Std];Zustand;Stück;Bemerkung;Ausfall;Durchläufer;Gehäuse gerissen",
    "fr": "N° de série;Durée d'essai (heures);État;Quantité;Remarque;défaillant;censuré;boîtier fissuré",
    "es": "Nº de serie;Tiempo de operación en horas;Condición;Cantidad;Notas;avería;suspensión;daño en el eje",
    "pt": "Nº de série;Tempo até a falha (horas);Situação;Qtde;Observações;falhou;suspensão;carcaça trincada",
    "it": "Matricola;Ore di funzionamento;Esito;Quantità;Note;guasto;sospeso;non gira più",
    "pl": "Nr seryjny;Czas pracy [godz.];Stan;Ilość;Uwagi;uszkodzony;ucięty;pęknięty wał, ślady rdzy",
    "ru": "Заводской номер;Наработка, ч;Состояние;Количество;Примечание;отказ;исправен;трещина",
    "uk": "Серійний номер;Напрацювання, год;Стан;Кількість;Примітка;відмова;справний;тріщина",
    "zh": "样品编号;试验时间（小时）;状态;数量;备注;失效;截尾;外壳开裂",
    "zh traditional": "樣品編號;試驗時間（小時）;狀態;數量;備註;失效;設限;外殼破裂",
    "ja": "試料No.;運転時間（時間）;状態;台数;備考;故障;打ち切り;ケースに亀裂",
}
# Headers of an interval's ends and its failures; headers of two dates, and 5 March and 4 June 2024.
SPANS = {
    "de": "von;bis;Anzahl Ausfälle;Einbaudatum;Ausfalldatum;5. März 2024;4. Juni 2024",
    "fr": "Borne inférieure;Borne supérieure;Défaillances;Mise en service;Date de panne;5 mars 2024;4 juin 2024",
    "es": "Desde;Hasta;Nº de fallos;Fecha de instalación;Fecha de fallo;5 de marzo de 2024;4-jun-24",
    "pt": "De;Até;Falhas;Data de início;Data da falha;5 de março de 2024;04/jun/2024",
    "it": "Da;Fino a;N° guasti;Data inizio;Data guasto;5 marzo 2024;4 giugno 2024",
    "pl": "Od;Do;Liczba uszkodzeń;Data montażu;Data awarii;5 marca 2024 r.;4 czerwca 2024",
    "ru": "От;До;Число отказов;Дата ввода;Дата отказа;5 марта 2024 г.;4 июня 2024",
    "uk": "Від;До;Кількість відмов;Дата початку;Дата відмови;5 березня 2024 р.;4 червня 2024",
    "zh": "下限;上限;失效数;安装日期;故障日期;2024年3月5日;2024年6月4日",
    "zh traditional": "下限;上限;失效數;安裝日期;故障日期;2024年3月5日;2024年6月4日",
    "ja": "下限;上限;故障数;設置日;故障日;２０２４年３月５日;2024年6月4日(火)",
}
# Headers of date, unit, meter and event; a unit that runs, and one that has failed.
WEEKLY = {
    "de": "Datum;Prüfling;Zählerstand;Zustand;läuft;ausgefallen",
    "fr": "Date;Éprouvette;Compteur horaire;État;en marche;en panne",
    "es": "Fecha;Unidad;Horómetro;Estado;funcionando;falló",
    "pt": "Data;Amostra;Horímetro;Situação;em operação;falha",
    "it": "Data;Matricola;Contaore;Stato;funzionante;guasto",
    "pl": "Data;Próbka;Stan licznika;Stan;działa;awaria",
    "ru": "Дата;Изделие;Счётчик;Состояние;работает;отказ",
    "uk": "Дата;Виріб;Лічильник;Стан;працює;відмова",
    "zh": "日期;样品编号;累计运行时间;状态;正常;失效",
    "zh traditional": "日期;樣品編號;累計運轉時間;狀態;正常;失效",
    "ja": "日付;号機;アワーメーター;状態;異常なし;故障",
}
CHINESE = {"zh": ["gb18030"], "zh traditional": ["gb18030", "big5", "cp950"]}
SAVED = [(name, page) for name in LIFE for page in ("utf-8", *(CHINESE.get(name) or FILES[name]["code_pages"]))]


def keys_of(language):
    tables = {name: table for name, table in language.items() if isinstance(table, dict)}
    filled = {name for name, entry in language.items() if entry}
    return filled | {f"{name}.{key}" for name, table in tables.items() for key, entry in table.items() if entry}


def conflicts(entries):
    meanings = defaultdict(set)
    for meaning, phrases in entries:
        for phrase in phrases:
            for form in _spellings(phrase):
                meanings[form].add(meaning)
    return {form: found for form, found in meanings.items() if len(found) > 1 or not form}


@pytest.mark.parametrize("name", sorted(FILES))
def test_a_language_has_every_key(name):
    assert keys_of(FILES[name]) == keys_of(FILES["en"])
    assert len(FILES[name]["months"]) == 12


@pytest.mark.parametrize("table", [name for name, entry in FILES["en"].items() if isinstance(entry, dict)])
def test_a_spelling_has_one_meaning_in_a_table(table):
    assert not conflicts(entry for language in FILES.values() for entry in language[table].items())


def test_a_status_word_has_one_meaning():
    keys = ("failure", "suspension", "yes", "no")
    assert not conflicts((key, language[key]) for language in FILES.values() for key in keys)
    unfailed = {word for word, kind in words.EVENTS.items() if kind in ("reading", "withdrawal", "clock")}
    assert not words.FAILURE_WORDS & (unfailed | words.PASSED | words.NO_MODE)


def test_no_month_is_taken_for_another():
    months = [entry for language in FILES.values() for entry in enumerate(language["months"], start=1)]
    assert not conflicts((month, stems.split()) for month, stems in months)
    assert all(
        month == other for a, month in words.MONTHS.items() for b, other in words.MONTHS.items() if b.startswith(a)
    )


@pytest.mark.parametrize(("name", "page"), SAVED)
def test_life_data(local, name, page):
    *headers, failed, suspended, remark = LIFE[name].split(";")
    rows = [f"A1;412,5;{failed};1;{remark}", f"A2;655;{suspended};2;", f"A3;876;{failed};3;", f"A4;2000;{suspended};4;"]
    read = local.read_life_data("\r\n".join([";".join(headers), *rows]).encode(page))
    assert rows_of(read.data) == [(412.5, 412.5, 1), (655, inf, 2), (876, 876, 3), (2000, inf, 4)]
    assert standard_unit(read.data.time_unit) == "h"
    assert read.extra_columns[1].texts[0] == remark


@pytest.mark.parametrize(("name", "page"), SAVED)
def test_intervals_and_dates(local, name, page):
    lower, upper, failures, start, end, march, june = SPANS[name].split(";")
    read = local.read_life_data(f"{lower};{upper};{failures}\n0;100;2\n100;250;5\n".encode(page), total_units=10)
    assert rows_of(read.data) == [(0, 100, 2), (100, 250, 5), (250, inf, 3)]
    # 26 + 30 + 31 + 4 days, and the rest of June.
    read = local.read_life_data(f"{start};{end}\n{march};{june}\n{june};\n".encode(page), end_date="2024-06-30")
    assert rows_of(read.data) == [(91, 91, 1), (26, inf, 1)]


@pytest.fixture(scope="module")
def plan(local):
    return local.plan_sequential(acceptable_mtbf=2000, rejectable_mtbf=1000, producer_risk=0.1, consumer_risk=0.1)


@pytest.mark.parametrize(("name", "page"), SAVED)
def test_weekly_sheet(local, plan, name, page):
    *headers, running, failed = WEEKLY[name].split(";")
    rows = [f"2024-03-05;A1;160;{running}", f"2024-03-05;A2;165;{running}"]
    rows += [f"2024-03-12;A1;320;{running}", f"2024-03-12;A2;290;{failed}"]
    run = local.start_run(plan, units=["A1", "A2"], clock="meters")
    local.import_events(run.id, "\n".join([";".join(headers), *rows]).encode(page))
    run = local.get_run(run.id)
    assert (run.failure_count, run.total_time) == (1, 320 + 290)


@pytest.mark.parametrize(
    "text",
    [
        "Lastwechsel;Ergebnis\n5;Bruch\n7;Durchlaeufer",
        "Lastwechsel;Ergebnis\n5;n.i.O.\n7;i.O.",
        "Prüfdauer;ausgefallen\n5;WAHR\n7;FALSCH",
        "DUREE;ETAT\n5;DEFAILLANCE\n7;CENSURE",
        unicodedata.normalize("NFD", "Durée;État\n5;défaillant\n7;censuré"),
        "Tiempo;Censurado\n5;No\n7;Sí",
        "时间,状 态（0＝失效，1＝截尾）\n5,0\n7,1",
        "寿命/h,是否失效\n5,是\n7,否",
        "ｻｲｸﾙ数,判定\n5,ＮＧ\n7,ＯＫ",
    ],
)
def test_other_spellings(local, text):
    assert rows_of(local.read_life_data(text.encode()).data) == [(5, 5, 1), (7, inf, 1)]


@pytest.mark.parametrize("header", ["Zensierung", "Censure", "Censura", "删失", "打ち切り", "温度循环失效数"])
def test_a_column_that_could_mean_either_is_refused(local, header):
    with pytest.raises(LifetestError):
        local.read_life_data(f"time;{header}\n5;0\n7;1\n9;1".encode())


def test_plain_keeps_the_marks_that_make_other_letters():
    assert plain(unicodedata.normalize("NFD", "Його її Évité がパ")) == "його її evite がパ"
    assert plain("№ п/п") == "п п"


@pytest.mark.parametrize(
    ("header", "meaning", "remark"),
    [
        ("Betriebsstunden", "time", "betriebsstunden"),
        ("Prüfstunden", "time", "stunden"),
        ("Anzahl Lastwechsel", "time", "lastwechsel"),
        ("Durée d'essai", "time", ""),
        ("運転時間", "time", ""),
        ("运行小时数", "time", "小时"),
        ("时间【ｈ】", "time", "h"),
        ("失效时间/h", "failure_times", "h"),
        ("Prüftemperatur", "covariate", ""),
        ("环境温度（℃）", "covariate", "℃"),
        *((header, "", "") for header in ("Reparaturzeit", "维修时间", "Uhrzeit", "N°", "Tag", "Stuck", "Std", "Lat")),
    ],
)
def test_headers(header, meaning, remark):
    assert (understand(header).meaning, understand(header).remark) == (meaning, remark)


def test_mentions():
    assert all(mentions(text, words.CUMULATIVE) for text in ("Ausfälle (kumuliert)", "Failures to date"))
    assert not any(mentions(text, words.CUMULATIVE) for text in ("失效数", "Document", "Up to dates", ""))


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("1er juillet 2024", "2024-07-01T00:00"),
        ("05-févr.-24", "2024-02-05T00:00"),
        ("5 października 2024", "2024-10-05T00:00"),
        ("5. Maerz 2024, 14:30 Uhr", "2024-03-05T14:30"),
        ("2024年3月5日 14時5分", "2024-03-05T14:05"),
        ("2024年3月5日14:30", "2024-03-05T14:30"),
        ("5 jui 2024", None),
        ("2024年2月30日", None),
    ],
)
def test_dates(cell, moment):
    found = _readings(cell).get("day_first")
    assert (found and found.isoformat(timespec="minutes")) == moment


UNKNOWN_WORDS = {
    "cp1252": "Lüfter;Größe;Müller;à côté;ÉTÉ;créée;São João;niño;85 °C;5 µm;3 m³;±2 %;l’axe;Ölpumpe;Äußere;é;Ø 5",
    "cp1251": "Подшипник;насос;ВЕНТИЛЯТОР;ВАЛЫ;Вал;Цех 2;да;Київ;Иванов И.И.",
    "koi8-u": "Подшипник;насос",
    "cp866": "Подшипник;вентилятор охлаждения",
    "cp1250": "łożysko;wał napędowy",
    "iso-8859-2": "łożysko ślizgowe",
    "cp850": "Lüfter",
    "gb18030": "轴承磨损严重;电源模块烧毁;风扇噪声过大",
    "big5": "軸承磨損嚴重;電源模組燒毀",
    "cp932": "ベアリングの焼き付き;電源基板",
    "euc-jp": "ベアリングの焼き付き",
}


@pytest.mark.parametrize(
    ("page", "word"), [(page, word) for page, cells in UNKNOWN_WORDS.items() for word in cells.split(";")]
)
def test_code_page_without_known_words(page, word):
    text = f"time,group\n5,{word}\n"
    assert decode(text.encode(page), None)[0] == text


def test_code_page_shown_far_down_or_by_the_language():
    text = "time,status\n" + "5,F\n" * 10_000 + "7,截尾\n"
    assert decode(text.encode("gbk"), None)[0] == text
    assert decode("Czas;Uwagi\n5;zgięty".encode("cp1250"), None)[1] == "windows-1250"


@pytest.mark.parametrize(("name", "page"), [("Lüfter", "cp1252"), ("насос", "cp1251"), ("冷却风扇", "gbk")])
def test_model_file_in_a_code_page(tmp_path, name, page):
    path = tmp_path / "model.yaml"
    path.write_bytes(f"system:\n  series: [{{name: {name}, reliability: 0.9}}]\n".encode(page))
    result = CliRunner().invoke(main, ["system", str(path), "--json"])
    assert json.loads(result.stdout)["importances"][0]["name"] == name
    assert "is not UTF-8 and was read as" in result.stderr


def test_help_does_not_load_the_words():
    script = (
        "import sys; from lifetest_server.cli.main import main; main(['--help'], standalone_mode=False);"
        "sys.exit('lifetest_server.tables.words' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 0
