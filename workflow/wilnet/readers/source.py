"""From a path to clean bytes: unpack within the limits, and decode to UTF-8."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.readers.foreign import refuse_foreign_archive
from wilnet.system import limits
from wilnet.system.files import PathLike
from wilnet.wording import suggest

_COMPRESSORS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh[1-9]1AY": bz2, rb"\xfd7zXZ": lzma}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_USUAL_ENDINGS: dict[Option | str, tuple[str, ...]] = {
    Option("part"): (
        ".gml",
        ".graphml",
        ".gexf",
        ".net",
        ".mtx",
        ".mat",
        ".npz",
        ".edges",
        ".edge",
    ),
    Option("label_part"): (".clu", ".label", ".labels"),
    Option("feature_part"): (".feature", ".features"),
}
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e)", re.IGNORECASE)


@dataclass
class Source:
    """A file's unpacked content. `part` is the sheet, matrix or graph still to be chosen."""

    name: str
    content: bytes
    part: str | int | None
    part_option: Option | str  # what chooses the part
    notes: list[Notice] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def head(self) -> bytes:
        """The start of the text. Without its NULs and its mark, UTF-16 looks like ASCII."""
        start = self.content[:16384].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
        return start.replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def choose(self, kind: str, names: Sequence[str], likely: Sequence[str] = ()) -> str:
        """Return the part that was asked for, the only one, or the only likely one."""
        if self.part is not None:
            part, self.part = str(self.part), None
            matches = [name for name in names if name == part] or [
                name for name in names if name.endswith((f"/{part}", f".{part}"))
            ]
            if len(matches) != 1:
                raise WilnetError(
                    Notice(
                        "files.no_such_part",
                        kind=kind,
                        part=part,
                        hint=suggest(part, names),
                        names=names,
                    )
                )
            return matches[0]
        if not names:
            raise WilnetError(Notice("files.no_part", kind=kind))
        if len(names) == 1:
            return names[0]
        if len(likely) != 1:
            raise WilnetError(
                Notice(
                    "files.ambiguous_part",
                    kind=kind,
                    names=likely or names,
                    option=self.part_option,
                )
            )
        self.notes.append(
            Notice("files.part_guessed", kind=kind, name=likely[0], option=self.part_option)
        )
        return likely[0]

    def utf8(self, encoding: str | None) -> bytes:
        """Return the text as UTF-8 with no byte-order mark and with \\n line ends."""
        content = self.content
        marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
        encoding = marked or encoding or _unmarked_utf16(content)
        if encoding is not None or not content.isascii():
            content = self._decode(encoding).replace("\ufeff", "").encode()
        if b"\0" in content:
            raise WilnetError(Notice("files.not_text"))
        if b"\r" in content:
            content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            content = content.replace(b"\r", b"\n")
        return content.removesuffix(b"\x1a")  # the DOS end-of-file mark

    def _decode(self, encoding: str | None) -> str:
        try:
            return self.content.decode(encoding or "utf-8")
        except LookupError:
            raise WilnetError(Notice("options.bad_encoding", given=encoding)) from None
        except UnicodeDecodeError as error:
            line = self.content.count(b"\n", 0, error.start) + 1
            # Valid multi-byte characters beside invalid ones mean damage, not a code page.
            has_utf8 = not self.content.decode(errors="ignore").isascii()
            if encoding is not None or has_utf8:
                raise WilnetError(
                    Notice("files.undecodable", line=line, encoding=encoding or "UTF-8")
                ) from None
        self.notes.append(Notice("files.read_as_cp1252", name=self.name))
        return self._decode("cp1252")


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 3 > odd.count(0) else None


@contextmanager
def opened(path: PathLike, part: str | int | None, part_option: Option) -> Iterator[Source]:
    with named_errors(path):
        yield _unpack(Path(path).expanduser(), part, part_option)


@contextmanager
def named_errors(path: PathLike) -> Iterator[None]:
    """Whatever goes wrong while a file is read becomes an error that names it."""
    try:
        if (folder := Path(path).expanduser()).is_dir():
            inside = sorted(each.name for each in folder.iterdir())
            refuse_foreign_archive([*inside, *([".zgroup"] if folder.suffix == ".zarr" else [])])
            raise WilnetError(Notice("files.folder", files=inside))
        yield
    except WilnetError as error:
        raise WilnetError(error.notice.in_file(path)) from None
    except (FileNotFoundError, PermissionError) as error:
        raise WilnetError(Notice("files.unreadable", path=path, cause=error.strerror)) from None
    except MemoryError:
        raise WilnetError(Notice("files.too_large", path=path)) from None
    except Warning:  # raised where warnings are errors; it says nothing against the file
        raise
    except Exception as error:  # third-party parsers raise all kinds on damaged input
        raise WilnetError(
            Notice(
                "files.damaged",
                path=path,
                error=type(error).__name__,
                cause=str(error).strip()[:200],
            )
        ) from error


def _unpack(path: Path, part: str | int | None, part_option: Option) -> Source:
    limits.check_unpacked_size(path.stat().st_size)
    source = Source(path.name, path.read_bytes(), part, part_option)
    for _layer in range(3):
        module = next(
            (m for mark, m in _COMPRESSORS.items() if re.match(mark, source.content)), None
        )
        if module is not None:
            source.content = _decompress(module, source.content)
            source.name = re.sub(r"\.(gz|bz2|xz)$", "", source.name, flags=re.IGNORECASE)
        elif not (source.content.startswith(b"PK\x03\x04") and _open_archive(source)):
            break
    if not source.content or source.content.isspace():
        raise WilnetError(Notice("files.empty"))
    if re.match(rb"\x80[\x02-\x05]", source.content):
        raise WilnetError(Notice("files.pickle"))
    return source


def _decompress(module: Any, content: bytes) -> bytes:
    if module is gzip and len(content) * 1100 > (
        declared := int.from_bytes(content[-4:], "little")
    ):
        limits.check_unpacked_size(declared)  # believable, as deflate packs about 1000:1 at most
    unpacked = io.BytesIO()
    with module.open(io.BytesIO(content)) as stream:
        while chunk := stream.read(1 << 24):
            limits.check_unpacked_size(unpacked.tell() + len(chunk))
            unpacked.write(chunk)
    return unpacked.getvalue()


def _open_archive(source: Source) -> bool:
    """Replace a zip by its member. Workbooks and .npz files are zips that stay whole."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        names = [item.filename for item in archive.infolist() if not item.is_dir()]
        refuse_foreign_archive(names)
        if _WORKBOOK_MEMBERS.intersection(names) or all(name.endswith(".npy") for name in names):
            limits.check_unpacked_size(sum(item.file_size for item in archive.infolist()))
            return False
        names = [name for name in names if not _CLUTTER.search(name)]
        usual = _USUAL_ENDINGS[source.part_option]
        likely = [name for name in names if name.lower().endswith(usual)]
        if len(names) > 1 or source.part in names:
            names = [source.choose("archive member", names, likely)]
        if not names:
            raise WilnetError(Notice("files.empty_archive"))
        limits.check_unpacked_size(archive.getinfo(names[0]).file_size)
        source.name, source.content = PurePosixPath(names[0]).name, archive.read(names[0])
    return True
