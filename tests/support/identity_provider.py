"""An OpenID Connect provider on loopback, which signs in whoever `subject` names."""

import base64
import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

CLIENT, SECRET = "landledger", "$the client's secret, which also signs tokens"


class IdentityProvider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.subject = self.challenge = None
        #: A test changes these to make the provider's answers faulty.
        self.secret, self.answer, self.token_claims = SECRET, {}, {}
        self.env = {
            "LANDLEDGER_OIDC_URL": self.url,
            "LANDLEDGER_OIDC_CLIENT_ID": CLIENT,
            "LANDLEDGER_OIDC_SECRET": SECRET,
            "LANDLEDGER_OIDC_NAME": "Ministry",
        }
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    @property
    def claims(self):
        return {"sub": self.subject, "preferred_username": self.subject, "email": "office@example.org"}

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        if address.path == "/authorization":
            provider.challenge = query["code_challenge"]
            back = urlencode({"code": "granted", "state": query["state"]} | provider.answer)
            self._answer({}, 302, Location=f"{query['redirect_uri']}?{back}")
        elif address.path == "/userinfo":
            self._answer(provider.claims)
        else:
            routes = {f"{n}_endpoint": f"{provider.url}/{n}" for n in ("authorization", "token", "userinfo")}
            self._answer({"issuer": provider.url, "jwks_uri": f"{provider.url}/keys", **routes})

    def do_POST(self):
        provider = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        if (form["client_secret"], proof.decode().rstrip("=")) != (provider.secret, provider.challenge):
            return self._answer({"error": "invalid_grant"}, 400)
        claims = provider.claims | {"iss": provider.url, "aud": CLIENT, "exp": int(time.time()) + 60}
        claims |= provider.token_claims
        return self._answer({"access_token": "access", "id_token": jwt.encode(claims, SECRET)})

    def _answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        """Keeps the tests' output clean."""
