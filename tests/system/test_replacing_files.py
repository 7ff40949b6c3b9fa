"""A file that is written over keeps its permissions, its owner and its links."""

import os
import stat
import struct

import networkx
import pytest

import wilnet
from tests.expected import raises_notice, warns_notice
from wilnet.system.files import atomic_path, write_text


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture(scope="module")
def result():
    return wilnet.predict(networkx.path_graph(6), {0: "a", 5: "b"}, "lgc")


@pytest.fixture
def file(write):
    return write("table.csv", "old")


@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "xlsx", "parquet", "json", "graphml", "svg"])
def test_every_writer_keeps_the_mode(result, write, ending):
    file = write(f"result.{ending}", "old")
    file.chmod(0o600)
    wilnet.save(result, file)
    assert mode_of(file) == 0o600 and file.read_bytes() != b"old"


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755])
def test_the_mode_holds_while_it_is_written_and_the_time_is_new(file, mode):
    file.chmod(mode)
    os.utime(file, (1000, 1000))
    with atomic_path(file) as partial:
        assert mode_of(partial) == mode
        partial.write_text("new")
    assert (mode_of(file), file.read_text()) == (mode, "new") and file.stat().st_mtime > 1000


def test_a_new_file_has_the_usual_mode(file):
    write_text(file.with_name("new.csv"), "new")
    assert mode_of(file.with_name("new.csv")) == mode_of(file)


def test_a_symbolic_link_stays_and_a_hard_link_keeps_the_old_content(file):
    link, backup = file.with_name("link.csv"), file.with_name("backup.csv")
    link.symlink_to(file)
    backup.hardlink_to(file)
    file.chmod(0o600)
    write_text(link, "new")
    assert link.is_symlink() and mode_of(file) == 0o600
    assert (file.read_text(), backup.read_text()) == ("new", "old")


def test_a_link_to_itself_is_an_error(tmp_path):
    (link := tmp_path / "link.csv").symlink_to(link)
    with raises_notice("output.cannot_write"):
        write_text(link, "new")


def test_a_read_only_file_is_refused(file, monkeypatch):
    file.chmod(0o444)
    if os.access(file, os.W_OK):  # root may write anything
        monkeypatch.setattr(os, "access", lambda *_: False)
    with raises_notice("output.cannot_write", cause="it is read-only"):
        write_text(file, "new")
    assert (file.read_text(), list(file.parent.iterdir())) == ("old", [file])


def test_an_access_control_list_is_kept(file):
    # Linux's encoding of: the owner may write, user 1234 may read, and nobody else anything.
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    rules = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(file, "system.posix_acl_access", rules)
    except (AttributeError, OSError):
        pytest.skip("this file system has no access control lists")
    write_text(file, "new")
    assert os.getxattr(file, "system.posix_acl_access") == rules


@pytest.fixture
def foreign(file):
    if os.geteuid():
        pytest.skip("only root can make a file that belongs to somebody else")
    os.chown(file, 1234, 5678)
    file.chmod(0o664)
    return file


def test_the_owner_and_the_group_are_kept(foreign):
    write_text(foreign, "new")
    assert (foreign.stat().st_uid, foreign.stat().st_gid, mode_of(foreign)) == (1234, 5678, 0o664)


def test_if_they_cannot_be_then_no_other_group_gains_rights(foreign, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "chown", refuse)
    with warns_notice("output.owner_lost"):
        write_text(foreign, "new")
    assert (foreign.read_text(), mode_of(foreign)) == ("new", 0o644)


def test_two_writes_to_one_name_do_not_mix(file):
    with atomic_path(file) as partial:
        partial.write_text("later")
        write_text(file, "earlier")
    assert (file.read_text(), list(file.parent.iterdir())) == ("later", [file])
