"""The English, Russian and Ukrainian words that the reader knows, in the form that `plain` gives."""

import re


def plain(text: str) -> str:
    """Lower-case words with single spaces and no punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold().replace("ё", "е")
    return " ".join(re.findall(r"[^\W_]+", spaced))


def _set(phrases: str) -> frozenset[str]:
    return frozenset(phrase.strip() for phrase in phrases.split(","))


# Units of time, under the name that tells whether two spellings are the same unit.
_UNITS = {
    "s": "s, sec, secs, second, seconds, с, сек, секунд, секунды, секунди",
    "min": "min, mins, minute, minutes, мин, минут, минуты, хв, хвилин, хвилини",
    "h": "h, hr, hrs, hour, hours, ч, час, часы, часов, часах, год, годин, години, годинах, моточасы, мотогодини",
    "days": "d, day, days, сут, сутки, суток, дн, дни, дней, доба, діб, доби, дні, днів",
    "weeks": "wk, week, weeks, нед, недели, недель, тижні, тижнів",
    "months": "month, months, мес, месяцы, месяцев, міс, місяці, місяців",
    "years": "yr, yrs, year, years, лет, годы, роки, років",
    "cycles": "cycle, cycles, цикл, циклы, циклов, цикли, циклів",
    "kilocycles": "kcycles, kilocycles",
    "km": "km, kilometres, kilometers, км",
    "miles": "mi, miles",
    "revolutions": "rev, revs, revolutions, обороты, оборотов, оберти, обертів",
}
UNITS = {word: unit for unit, spellings in _UNITS.items() for word in _set(spellings)}

TIME_WORDS = _set(
    "t, time, times, life, lives, lifetime, lifetimes, age, duration, ttf, tbf, mileage, distance, runtime, uptime,"
    "время, наработка, наработки, ресурс, пробег, возраст, длительность, срок, напрацювання, наробіток, пробіг, вік,"
    "тривалість, термін"
)
# Words that may stand beside a time word without changing what it means.
TIME_FILLERS = _set(
    "to, in, on, of, at, or, until, between, failure, failures, fail, event, test, operating, operation, running, run,"
    "service, total, elapsed, observed, survival, cumulative, до, на, в, между, отказ, отказа, отказами, работы,"
    "службы, испытаний, испытания, між, відмову, відмови, відмовами, роботи, служби, випробувань, випробування"
)

# What a header says. Where its role depends on the other columns, the name here is not yet a role.
_HEADERS = {
    "time": "state end time, time to f or s, exit, exit time, exit age",
    "failure_times": "failure time, failure times, fail time, время отказа, час відмови",
    "suspension_times": (
        "suspension time, suspension times, censoring time, censoring times, censored time, censored times,"
        "время приостановки, время цензурирования, час призупинення, час цензурування"
    ),
    "status": "status, event, event observed, observed, delta, статус, событие, подія",
    "state": (
        "state, result, outcome, condition, cens, censoring, f s, f or s, state f or s, event type, состояние,"
        "результат, исход, стан, тип события, тип події"
    ),
    "failed": "failed, failure, fail, is failed, is failure, f, отказ, отказал, відмова, відмовив",
    "censored": (
        "censored, censor, is censored, right censored, suspended, suspension, is suspended, survived,"
        "цензурировано, цензурирование, цензура, приостановка, приостановлен, цензуровано, цензурування, призупинено"
    ),
    "failures": (
        "failures, number failed, number of failures, no of failures, failure count, n failed, units failed, отказы,"
        "отказов, отказало, число отказов, количество отказов, кол во отказов, відмови, відмов, відмовило,"
        "кількість відмов, число відмов"
    ),
    "suspensions": (
        "suspensions, number suspended, number censored, number of suspensions, withdrawn, withdrawals, removals,"
        "приостановки, цензурированные, снято, число приостановок, количество приостановок, призупинення,"
        "цензуровані, знято, кількість призупинень"
    ),
    "survivors": (
        "survivors, surviving, remaining, still running, still working, осталось, исправных, работоспособных,"
        "залишилось, залишилося, справних, працездатних"
    ),
    "count": (
        "count, counts, quantity, qty, frequency, freq, number of units, number in state, количество, кол во, частота,"
        "шт, кількість, к сть"
    ),
    "number": "n, number, num, units, число",
    "lower": (
        "lower, left, from, lower bound, lower limit, lower time, time from, from time, interval start,"
        "last inspected, last inspection, от, нижняя граница, начало интервала, від, нижня межа, початок інтервалу"
    ),
    "upper": (
        "upper, right, to, upper bound, upper limit, upper time, time to, to time, interval end, до, верхняя граница,"
        "конец интервала, верхня межа, кінець інтервалу"
    ),
    "interval": "interval, time interval, интервал, інтервал",
    "entry": (
        "entry, entry time, entry age, age at entry, truncation, left truncation, вход, начальная наработка, вхід,"
        "початкове напрацювання"
    ),
    "start": (
        "start, started, start date, start time, begin, installed, install date, installation date, date installed,"
        "in service, in service date, commissioned, начало, дата начала, дата ввода, дата установки, початок,"
        "дата початку, дата введення, дата встановлення"
    ),
    "end": (
        "end, ended, end date, end time, stop, stop date, stop time, finish, removed, removal date, date removed,"
        "failure date, date failed, date of failure, end of observation, observation end, observed until, конец,"
        "окончание, дата окончания, дата отказа, дата снятия, конец наблюдения, кінець, закінчення, дата закінчення,"
        "дата відмови, дата зняття, кінець спостереження"
    ),
    "unit": (
        "unit, id, unit id, unit no, unit number, serial, serial number, serial no, sn, s n, no, item, system, machine,"
        "device, specimen, sample, name, изделие, объект, образец, номер, п п, серийный номер, заводской номер, виріб,"
        "об єкт, зразок, з п, серійний номер, заводський номер"
    ),
    "value": "value, measurement, reading, degradation, wear, drift, значение, измерение, износ, значення, вимір, знос",
}
HEADERS = {phrase: meaning for meaning, phrases in _HEADERS.items() for phrase in _set(phrases)}

# A column whose header has one of these words is a stress or a group, whatever its cells look like.
COVARIATES = _set(
    "temp, temperature, voltage, volts, humidity, rh, load, stress, pressure, current, group, batch, lot, site, design,"
    "supplier, treatment, температура, напряжение, влажность, нагрузка, группа, партия, напруга, вологість,"
    "навантаження, група, партія"
)
# An unknown header with one of these probably changes what its rows mean.
TELLING_STEMS = re.compile(
    r"\b(censor|suspen|surviv|trunc|withdraw|at risk|on test|counts?\b|quantit|qty|number of|failures|цензур"
    r"|приостан|призупин|количеств|кільк|число|отказов|відмов\b)"
)

FAILURE_WORDS = _set(
    "f, fail, failed, failure, fault, broken, dead, died, event, exact, repair, repaired, о, отказ, отказал, отказала,"
    "отказало, неисправен, ремонт, в, відмова, відмовив, відмовила, відмовило, несправний"
)
SUSPENSION_WORDS = _set(
    "s, c, susp, suspended, suspension, censored, censor, right censored, survived, survivor, running, still running,"
    "working, operating, in service, alive, ok, pass, passed, runout, run out, not failed, no failure, withdrawn, end,"
    "end of observation, end of test, п, ц, приостановка, приостановлен, приостановлено, цензура, цензурировано,"
    "цензурирование, работает, исправен, снят, без отказа, нет отказа, конец, призупинення, призупинено,"
    "призупинений, цензуровано, цензурування, працює, справний, знято, без відмови, кінець"
)
YES = _set("1, true, yes, y, да, так, истина, істина")
NO = _set("0, false, no, n, нет, ні, ложь, хибність")

TOTALS = _set("total, totals, grand total, subtotal, sum, mean, average, итого, всего, сумма, среднее, разом, усього")
MISSING = frozenset(["", "-", "–", "—", "*", ".", "na", "n/a", "nan", "null", "none", "н/д"])
