"""Look into the envelope of an OAI-PMH or SRU reply.

This is done without an XML parser, so that one malformed record does not stop a harvest.
"""

import html
import re
from pathlib import Path

from qa.errors import Area0Error
from qa.language import Text
from qa.sources.http import Client
from qa.sources.retries import Outage

PREFIX = r"(?:[\w.-]+:)?"


def whole_reply(client: Client, url: str, page: Path, root: str, stranger: Text | str) -> str:
    """Download a reply whose outermost element is `root`. `stranger` is the complaint about any other answer.

    Encoding the text with `surrogateescape` gives the bytes back.
    """
    opening = re.compile(f"<{PREFIX}{root}\\b".encode())
    client.download(url, page, excuse=opening)
    data = page.read_bytes()
    if data.strip() and not opening.search(data):
        raise Area0Error(Text("{address}: {stranger}").format(address=client.address, stranger=stranger))
    reply = data.decode(errors="surrogateescape")
    if not re.search(rf"</{PREFIX}{root}\s*>", reply[-2000:]):
        raise Outage(Text("{address}: {page} was cut short").format(address=client.address, page=page.stem))
    return reply


def text_of(element: str, xml: str) -> str:
    """The text of the first such element."""
    found = re.search(rf"<{PREFIX}{element}\b[^>]*(?<!/)>\s*(?:<!\[CDATA\[(.*?)\]\]>|([^<]*))", xml, re.DOTALL)
    text = (found[1] or html.unescape(found[2] or "")) if found else ""
    return text.encode(errors="replace").decode().strip()


def around_records(reply: str) -> str:
    """The reply without its records, whose text could pass for the server's own."""
    if not (first := re.search(rf"<{PREFIX}record[\s>]", reply)):
        return reply
    return reply[: first.start()] + reply[max(reply.rfind("record>"), first.start()) :]
