import getpass
import shutil
import socket
import subprocess

import pytest


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    """Models write files."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mysql_port(tmp_path):
    """The port of a new MariaDB server, in which the user glpk has the database glpk."""
    if not (server := shutil.which("mariadbd") or shutil.which("mariadbd", path="/usr/sbin")):
        pytest.skip("MariaDB is not installed")
    common = ["--no-defaults", f"--datadir={tmp_path / 'data'}", f"--user={getpass.getuser()}"]
    common.append("--innodb-log-file-size=4M")
    subprocess.run(["mariadb-install-db", *common], check=True, capture_output=True)
    (tmp_path / "start.sql").write_text(
        "CREATE DATABASE glpk CHARSET utf8mb4;\n"
        "GRANT ALL ON glpk.* TO glpk@'127.0.0.1' IDENTIFIED BY 'gnu';\n"
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [server, *common, f"--port={port}", "--bind-address=127.0.0.1", "--socket=own.sock"]
    command += ["--skip-name-resolve", f"--init-file={tmp_path / 'start.sql'}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("ready for connections" in line for line in process.stderr)
            yield port
        finally:
            process.kill()
