"""An SMTP server on loopback which, as an office's does, wants STARTTLS and a password."""

import email
import email.policy
import ssl
import subprocess

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.support.services import find_program, free_port

USER, PASSWORD = "inventory@example.org", "$a/b+c#d=="


class MailServer:
    """`received` has each mail with its recipients. `env` makes Landledger use and trust this server."""

    def __init__(self, folder):
        certificate, key = folder / "mail.crt", folder / "mail.key"
        options = "req -x509 -nodes -newkey rsa:2048 -subj /CN=mail -addext subjectAltName=IP:127.0.0.1"
        command = [find_program("openssl"), *options.split(), "-keyout", key, "-out", certificate]
        subprocess.run(command, check=True, capture_output=True)
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain(certificate, key)
        self.received, self.password = [], PASSWORD
        self._controller = Controller(
            self,
            hostname="127.0.0.1",
            port=free_port(),
            server_hostname="mail",
            ready_timeout=60,
            tls_context=tls,
            require_starttls=True,
            authenticator=self._authenticate,
            auth_required=True,
        )
        self.env = {
            "LANDLEDGER_MAIL_URL": f"smtp+tls://{USER}:{PASSWORD}@127.0.0.1:{self._controller.port}",
            "LANDLEDGER_MAIL_FROM": USER,
            "SSL_CERT_FILE": str(certificate),
        }

    def _authenticate(self, server, session, envelope, mechanism, given):
        right = (given.login.decode(), given.password.decode()) == (USER, self.password)
        return AuthResult(success=right, handled=False)

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, mail))
        return "250 OK"

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *exception):
        self._controller.stop()
