"""The drivers of the table statement."""

import _thread
import sqlite3
import struct
import sys
import threading
from contextlib import closing
from pathlib import Path

import glprs
import pytest

from tests.support.mathprog import fault, printed

READ = "set S dimen 2; param p{S} default 9; table t IN %s: S <- [CITY, YEAR], p ~ COST;"
CSV = READ % "'CSV' 't.csv'"
CLEAN = "CITY,YEAR,COST\nSão Paulo,2030,2.5\nKöln,2031,1200\n"
MEMBERS = {("São Paulo", 2030): 2.5, ("Köln", 2031): 1200}
AWKWARD = ["O'Hara", 'a "b"', "x'); DROP TABLE t; --", "12", "a,b;c", "50%s ?", "é\nf", ""]


def members(text, name="p", **data):
    return glprs.MathProg(text=text, data=data)[name]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode(),
        CLEAN.rstrip().encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").encode(),
        ("sep=;\n" + CLEAN.replace(",", ";").replace(".", ",")).encode(),
        CLEAN.replace("2.5", '"2,5"').encode(),
        CLEAN.replace(",", " , ").encode(),
        ("\n,,\n# costs\n" + CLEAN.replace("\n", "\n\n,,\n")).encode(),
        CLEAN.replace("\n", ",,\n").encode(),
        CLEAN.replace("CITY,YEAR,COST", '" city ",Year,"COST"').encode(),
        ('"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1]).encode(),
        'COST,"a, b",YEAR,CITY\n2.5,"x\ny",2030,"São Paulo"\n1.2e3,5",2031,Köln'.encode(),
    ],
)
def test_csv_as_people_save_it_reads_like_the_clean_file(saved):
    Path("t.csv").write_bytes(saved)
    assert members(CSV) == MEMBERS


def test_in_csv_quotes_make_a_string_and_an_empty_value_is_the_default():
    Path("t.csv").write_text('CITY,YEAR,COST\n"007",007,\n1e999,1,""\n"1",1,"2"')
    assert members(CSV) == {("007", 7): 9, ("1e999", 1): 9, ("1", 1): 2}


@pytest.mark.parametrize(
    "rows", ["a,1,1.125", "a;1;1,125", "a;1;1.125\nb;1;0.5", 'a,1,"1,125"\nb,1,"0,5"']
)
def test_three_decimals_are_read_where_the_file_leaves_no_doubt(rows):
    Path("t.csv").write_text("CITY,YEAR,COST\n".replace(",", rows[1]) + rows)
    assert members(CSV)["a", 1] == 1.125


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "t.csv: the file has no line with the names"),
        ("Costs\nCITY,YEAR,COST\n", "the table has no field CITY, but only 'Costs'"),
        ("CITY,YEAR,COST,COST\n", "the table has 2 fields named COST"),
        ("CITY,YEAR,COST\na,1,2\n\na,2,2,5\n", "t.csv:4: the record has 4 fields, not 3"),
        ("CITY,YEAR,COST\na,1\n", "t.csv:2: the record has 2 fields, not 3"),
        ('CITY,YEAR,COST\n"a,1,2\n', "t.csv:2: the quotes of"),
        ('CITY,YEAR,COST\na,1,"1,200"\n', "1,200 may have decimals or thousands"),
        ("CITY;YEAR;COST\na;1;2,5\na;2;1.200\n", "1.200 may have decimals or thousands"),
        ("CITY;YEAR;COST\na;1;2.5\na;2;1,200\n", "1,200 may have decimals or thousands"),
        ("CITY;YEAR;COST\na;1;950\na;2;1.200\n", "1.200 may have decimals or thousands"),
        ("CITY\tYEAR\tCOST\tX\na\t1\t1.200\t0,5\n", "1.200 may have decimals or thousands"),
        ("CITY,YEAR,COST\na,1,2\na,2,5%\n", "p[a,2] must be a number, not '5%', in record 2"),
        ("CITY,YEAR,COST\na,1,nan\n", "must be a number"),
        ("CITY,YEAR,COST\na,1,2\na,1,3\n", "the set has (a,1) twice, in record 2"),
        ("CITY,YEAR,COST\n,1,2\n", "is empty, in record 1"),
    ],
)
def test_a_doubtful_csv_file_gets_a_message(text, message):
    Path("t.csv").write_text(text)
    assert message in fault(CSV)


@pytest.mark.parametrize(
    ("driver", "message"),
    [
        ("'Excel' 'f'", "the driver 'Excel' is none of"),
        ("'CSV'", "needs the name of a file"),
        ("'CSV' 'none.csv'", "unable to read 'none.csv' - No such file"),
        # Each system has its own words for the cause.
        ("'SQLite' 'none.db' 't'", "unable to read 'none.db' - "),
        ("'SQLite' ':memory:' 't'", "the database says: no such table: t"),
        ("'SQLite' ':memory:'", "the name of a table, or an SQL statement"),
        ("'MySQL' 'Database=d' 't'", "needs the package pymysql, which comes with the extra"),
        ("'ODBC' 'DSN=d' 't'", "needs the package pyodbc"),
    ],
)
def test_a_table_that_cannot_be_reached_gets_a_message(driver, message, monkeypatch):
    for name in ("pymysql", "pyodbc"):
        monkeypatch.setitem(sys.modules, name, None)
    assert message in fault(READ % driver)
    assert list(Path().iterdir()) == []


def test_csv_is_written_with_strings_in_quotes():
    printed("""param p{i in 1..2} := i / 3;
        table t{i in 1..2} OUT 'CSV' 't.csv': i, p[i], 'a"' & i ~ 'a, b';""")
    expected = 'i,p,"a, b"\n1,0.333333333333333,"a""1"\n2,0.666666666666667,"a""2"\n'
    assert Path("t.csv").read_text() == expected


def test_a_fault_in_a_record_leaves_the_old_table():
    Path("t.csv").write_text("old")
    assert "divides by zero" in fault("table t{i in 0..1} OUT 'CSV' 't.csv': 1 / (1 - i) ~ A;")
    assert "too narrow for 100" in fault("table t{1..1} OUT 'xBASE' 't.csv' 'N(2)': 100 ~ A;")
    assert Path("t.csv").read_text() == "old"


def there_and_back(writing, reading):
    text = f"""set A; set B; param n{{B}};
        table t{{a in A}} OUT {writing}: a ~ name, length(a) / 4 ~ size;
        table u IN {reading}: B <- [name], n ~ size;"""
    assert members(text, "n", A=AWKWARD) == {name: len(name) / 4 for name in AWKWARD}


CREATE = "'CREATE TABLE t (name VARCHAR(99),' 'size DOUBLE);'"


@pytest.mark.parametrize(
    ("writing", "reading"),
    [
        ("'CSV' 't.csv'", "'CSV' 't.csv'"),
        ("'xBASE' 't.dbf' 'C(40) N(6,2)'", "'xBASE' 't.dbf'"),
        (f"'SQLite' 't.db' {CREATE} 't'", "'SQLite' 't.db' 't'"),
        (
            f"'SQLite' 't.db' {CREATE} 'INSERT INTO t VALUES (?, ?);'",
            "'SQLite' 't.db' 'select * from t'",
        ),
    ],
)
def test_any_string_survives_writing_and_reading(writing, reading):
    there_and_back(writing, reading)


def test_xbase_skips_deleted_records_and_refuses_a_cut_file():
    fields = [(b"CITY", b"C", 9), (b"YEAR", b"N", 4), (b"COST", b"F", 6)]
    data = struct.pack("<4xIHH20x", 3, 129, 20)
    data += b"".join(struct.pack("<11sc4xB15x", *field) for field in fields) + b"\r"
    data += " São Paulo2030   2.5*Gone     2030     1 Köln     2031  1200".encode("cp1252")
    Path("t.dbf").write_bytes(data)
    assert members(READ % "'xBASE' 't.dbf'") == MEMBERS
    for cut, message in ((-3, "t.dbf: the file ends in record 3 of 3"), (40, "no table of dBASE")):
        Path("t.dbf").write_bytes(data[:cut])
        assert message in fault(READ % "'xBASE' 't.dbf'")


def test_sqlite_takes_any_name_and_rolls_a_failure_back():
    with closing(sqlite3.connect("t.db")) as database:
        database.execute('CREATE TABLE "my order" ("from" TEXT, "a`b" CHECK ("a`b" < 3))')
        write = "table t{i in 1..%d} OUT 'SQLite' 't.db' %s 'my order': 2029 + i ~ from, i ~ 'a`b';"
        printed(write % (2, ""))
        assert "CHECK constraint failed" in fault(write % (3, """'DELETE FROM "my order";'"""))
        assert database.execute('SELECT * FROM "my order"').fetchall() == [("2030", 1), ("2031", 2)]


def test_sqlite_obeys_a_pragma_and_ctrl_c():
    tables = "'CREATE TABLE a (k PRIMARY KEY);' 'CREATE TABLE b (k REFERENCES a);'"
    text = f"table t{{1..1}} OUT 'SQLite' 't.db' 'PRAGMA foreign_keys=ON;' {tables} 'b': 1 ~ k;"
    assert "FOREIGN KEY constraint failed" in fault(text)
    endless = (
        "WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x FROM c) SELECT max(x) AS k FROM c"
    )
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        printed(f"set S; table t IN 'SQLite' ':memory:' '{endless}': S <- [k];")


def test_a_null_is_the_default_and_recno_counts_the_records():
    text = """set S; param p{S} default 9; table t IN 'SQLite' ':memory:'
        'SELECT 5 AS p UNION ALL SELECT NULL': S <- [RECNO], p;"""
    assert members(text) == {1: 5, 2: 9}


@pytest.mark.needs("pyodbc")
def test_odbc_reaches_a_database():
    pyodbc = pytest.importorskip("pyodbc", exc_type=ImportError)
    if "SQLite3" not in pyodbc.drivers():
        pytest.skip("ODBC has no driver for SQLite")
    source = "'DRIVER=SQLite3;Database=t.db'"
    there_and_back(f"'ODBC' {source} {CREATE} 't'", f"'iODBC' {source} 't'")


@pytest.mark.needs("pymysql")
def test_mysql_reaches_a_server(mysql_port):
    source = f"'Server=127.0.0.1;Port={mysql_port};Database=glpk;UID=glpk;PWD=gnu'"
    there_and_back(f"'MySQL' {source} {CREATE} 't'", f"'MySQL' {source} 't'")
    update = "UPDATE t SET size = ? WHERE name LIKE '50%?' AND size > ?"
    text = f"""table t{{1..1}} OUT 'MySQL' {source} "{update}": 7 ~ a, 0 ~ b; set S;
        table u IN 'MySQL' {source} 'SELECT SUM(size > 6) AS n FROM t': S <- [n];"""
    assert members(text, "S") == [1]
    assert "Access denied" in fault(READ % f"'MySQL' {source.replace('gnu', 'x')} 't'")
