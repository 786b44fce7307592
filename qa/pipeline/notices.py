"""Tell someone how a run ended, by e-mail and by webhook."""

import smtplib
import ssl
from collections.abc import Mapping
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path
from typing import Any

import msgspec
import requests
from tenacity import retry, retry_if_exception, stop_after_attempt, wait_exponential

from qa.language import Text, spoken
from qa.settings.notify import NotifySettings

_TIMEOUT = 30


def send(
    settings: NotifySettings,
    subject: str,
    body: str,
    payload: Mapping[str, Any],
    attachment: Path | None = None,
    *,
    failure: bool = False,
) -> list[str]:
    """Try every channel that is set, and return what went wrong: a lost notice must not undo a good run."""
    if settings.when == "failure" and not failure:
        return []
    problems = []
    if settings.email:
        try:
            _mail(settings, _message(settings, subject, body, attachment))
        except (OSError, ValueError) as error:
            problems.append(
                Text("the e-mail notice was not sent through {smtp_host}:{smtp_port}: {error}").format(
                    smtp_host=settings.smtp_host, smtp_port=settings.smtp_port, error=error
                )
            )
    if settings.webhook:
        notice = {"text": _inert(f"{subject}\n{body}"), "subject": subject, "failure": failure, "run": dict(payload)}
        try:
            _post(settings.webhook.reveal(), msgspec.json.encode(notice, enc_hook=str))
        except requests.RequestException as error:
            # The error's own text holds the URL, which is the webhook's password.
            cause = type(error).__name__ if error.response is None else f"HTTP {error.response.status_code}"
            problems.append(Text("the webhook notice was not sent: {cause}").format(cause=cause))
    return list(map(spoken, problems))


def _inert(text: str) -> str:
    """Chat services read <...> as links and mentions, and a cause may quote a record."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _message(settings: NotifySettings, subject: str, body: str, attachment: Path | None) -> EmailMessage:
    message = EmailMessage()
    message["Subject"] = " ".join(subject.split())
    message["From"] = settings.sender
    message["To"] = ", ".join(settings.email)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain="area0.invalid")
    message.set_content(body)
    if attachment:
        message.add_attachment(attachment.read_text(encoding="utf-8"), subtype="html", filename=attachment.name)
    return message


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, smtplib.SMTPResponseException):
        return 400 <= error.smtp_code < 500
    if isinstance(error, requests.HTTPError):
        return error.response.status_code == 429 or error.response.status_code >= 500
    return isinstance(
        error,
        ConnectionError | TimeoutError | smtplib.SMTPServerDisconnected | requests.ConnectionError | requests.Timeout,
    )


_retried = retry(
    retry=retry_if_exception(_may_pass), stop=stop_after_attempt(3), wait=wait_exponential(0.5), reraise=True
)


@_retried
def _mail(settings: NotifySettings, message: EmailMessage) -> None:
    security = settings.smtp_security
    if security == "auto":
        security = "tls" if settings.smtp_port == 465 else "starttls" if settings.smtp_password else "none"
    host, port, context = settings.smtp_host, settings.smtp_port, ssl.create_default_context()
    with (
        smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT, context=context)
        if security == "tls"
        else smtplib.SMTP(host, port, timeout=_TIMEOUT)
    ) as server:
        if security == "starttls":
            server.starttls(context=context)
        if settings.smtp_user:
            server.login(settings.smtp_user, settings.smtp_password.reveal())
        if refused := server.send_message(message):
            raise smtplib.SMTPRecipientsRefused(refused)


@_retried
def _post(url: str, notice: bytes) -> None:
    requests.post(url, data=notice, headers={"Content-Type": "application/json"}, timeout=_TIMEOUT).raise_for_status()
