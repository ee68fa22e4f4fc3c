"""MkDocs' hooks, by which the pages that are written for the repository also make a site.

The README is the front page, and its tables of pages are the menu. Each other file outside docs/
that a page links to gets a page of its own.
"""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
# A link to a file of the repository, without its heading.
LINK = re.compile(r"(?<=]\()(?!\w+:)[^#)\s]+")
OUTSIDE = {"README.md": "index.md", "CHANGELOG.md": "changelog.md"}


def site_path(path: str) -> str:
    """The place in the site of a file of the repository."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return OUTSIDE.get(path, f"files/{path.lstrip('.')}.md")


def targets(path: str, text: str) -> dict[str, str]:
    """For each link in the page at `path`, the file of the repository that it leads to."""
    folder = posixpath.dirname(path)
    return {link: posixpath.normpath(posixpath.join(folder, link)) for link in LINK.findall(text)}


def read(path: str) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


def shown(path: str) -> str:
    """The page for a file, or for all files in a folder."""
    files = (
        [path]
        if (ROOT / path).is_file()
        else sorted(
            it.relative_to(ROOT).as_posix()
            for it in (ROOT / path).rglob("*.*")
            if it.suffix != ".pyc"
        )
    )
    return "".join(f"# {file}\n\n````text\n{read(file)}````\n\n" for file in files)


def on_config(config: MkDocsConfig) -> None:
    tables = read("README.md").partition("\n## Documentation\n")[2]
    menu: list[dict[str, Any]] = [{"Start": "index.md"}]
    for title, rows in re.findall(r"(?m)^\| (.+) \| Contents \|\n((?:\|.*\n)+)", tables):
        menu.append({title: [site_path(link) for link in LINK.findall(rows)]})
    config.nav = menu


def on_files(files: Files, config: MkDocsConfig) -> None:
    pages = [*OUTSIDE, *(f"docs/{file.src_uri}" for file in files.documentation_pages())]
    linked = {target for page in pages for target in targets(page, read(page)).values()}
    for path in sorted({*OUTSIDE, *linked}):
        if path in OUTSIDE:
            files.append(File.generated(config, site_path(path), content=read(path)))
        elif not path.startswith("docs/"):
            text, unlisted = shown(path), InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, site_path(path), content=text, inclusion=unlisted))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    here = page.file.src_uri
    if here.startswith("files/"):
        return markdown
    origins = {place: path for path, place in OUTSIDE.items()}
    found = targets(origins.get(here, f"docs/{here}"), markdown)
    folder = posixpath.dirname(here) or "."
    return LINK.sub(lambda link: posixpath.relpath(site_path(found[link[0]]), folder), markdown)
