"""Django's settings. The environment chooses between embedded and production: see docs/production.md."""

import ssl
from importlib.util import find_spec
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import environ
from csp.constants import NONE, SELF, UNSAFE_INLINE
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy

from landledger import __version__, data_folder
from landledger.environment import service_url, text

env = environ.Env()


def _package_folder(name: str) -> Path:
    """Where a package is installed, found without the cost of importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ImproperlyConfigured(f"The package {name} is missing. Install Landledger again.")
    return Path(spec.origin).parent


# A wheel has templates/ and static/ inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
_IN_CHECKOUT = not (_PACKAGE / "templates").is_dir()
_ASSETS = _PACKAGE.parent if _IN_CHECKOUT else _PACKAGE

DATA_DIR = data_folder.location()
SECRET_KEY = text("LANDLEDGER_SECRET_KEY") or data_folder.secret_key(DATA_DIR)
if len(SECRET_KEY) < 50:
    raise ImproperlyConfigured(
        "LANDLEDGER_SECRET_KEY needs 50 characters or more: try `openssl rand -hex 32`."
    )
DEBUG = False

INSTALLED_APPS = [
    "landledger",
    "inventory",
    "inventory.members",
    "reporting",
    "exchange.imports",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "inventory.repeated_forms.RepeatedFormsMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "inventory.downloads.byte_order_mark_middleware",
    "inventory.deleted_drafts.DeletedDraftsMiddleware",
]
ROOT_URLCONF = "landledger.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "landledger.sign_in.features",
            ],
        },
    },
]

# Storage

DATABASES: dict[str, dict[str, Any]]
CACHES: dict[str, dict[str, Any]]
_DATABASE_EXAMPLE = "postgresql://USER:PASSWORD@HOST:5432/NAME, or be unset for the embedded database"
if _database_url := service_url("DATABASE_URL", {"postgres", "postgresql"}, _DATABASE_EXAMPLE):
    DATABASES = {"default": {**env.db_url_config(_database_url), "CONN_MAX_AGE": 60}}
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
    DATABASES["default"].setdefault("OPTIONS", {})["application_name"] = "landledger"
    if not (DATABASES["default"]["NAME"] or "service" in DATABASES["default"]["OPTIONS"]):
        raise ImproperlyConfigured("DATABASE_URL must end in /NAME, the name of the database.")
    # Throttles share this cache. It is not in Redis, so that people can work while Redis is down.
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.db.DatabaseCache", "LOCATION": "cache"}}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_folder.create(DATA_DIR) / "landledger.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
            },
        },
    }
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CACHES["default"]["OPTIONS"] = {"MAX_ENTRIES": 100_000}  # a full cache would forget failed sign-ins
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 1024 * 1024

# Jobs. The jobs table is the queue of record, so a message may be lost and a publish need not be retried.

REDIS_URL = service_url("REDIS_URL", {"redis", "rediss"}, "redis://HOST:6379/0")
JOB_QUEUES = ["calculate", "long", "simulate"]
_lease = text("LANDLEDGER_JOB_LEASE", "15")
if not _lease.isdecimal() or not 1 <= int(_lease) <= 3600:
    raise ImproperlyConfigured("LANDLEDGER_JOB_LEASE must be a number of seconds from 1 to 3600.")
JOB_LEASE_SECONDS = int(_lease)
_time_limit = text("LANDLEDGER_JOB_TIME_LIMIT", "1800")
if not _time_limit.isdecimal() or not 1 <= int(_time_limit) <= 86400:
    raise ImproperlyConfigured("LANDLEDGER_JOB_TIME_LIMIT must be a number of seconds from 1 to 86400.")
JOB_TIME_LIMIT_SECONDS = int(_time_limit)
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
if urlsplit(REDIS_URL).scheme == "rediss":  # unless told, kombu accepts any certificate
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 10, "socket_keepalive": True, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.01}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "calculate"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

# The address that people use, and the TLS proxy in front of it

PUBLIC_URL = text("LANDLEDGER_URL").rstrip("/")
TRUSTED_PROXY = text("LANDLEDGER_TRUSTED_PROXY")
_proxies = TRUSTED_PROXY.replace("*", "0.0.0.0/0,::/0").replace(",", " ").split()
try:
    TRUSTED_PROXY_NETWORKS = [ip_network(proxy, strict=False) for proxy in _proxies]
except ValueError:
    raise ImproperlyConfigured(
        "LANDLEDGER_TRUSTED_PROXY must be IP addresses or ranges separated by commas, such as "
        "127.0.0.1,10.0.0.0/24, or * for any sender."
    ) from None
_proxy_count = text("LANDLEDGER_PROXY_COUNT", "1")
if not _proxy_count.isdecimal() or not 1 <= int(_proxy_count) <= 10:
    raise ImproperlyConfigured("LANDLEDGER_PROXY_COUNT must be a number of proxies from 1 to 10.")
PROXY_COUNT = int(_proxy_count)
ALLOWED_HOSTS = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    *text("LANDLEDGER_ALLOWED_HOSTS").replace(",", " ").split(),
]
if PUBLIC_URL:
    _public = urlsplit(PUBLIC_URL)
    if _public.scheme not in {"http", "https"} or not _public.hostname or _public.path:
        raise ImproperlyConfigured(
            "LANDLEDGER_URL must look like https://inventory.example.org, with no path."
        )
    ALLOWED_HOSTS.append(_public.hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https:"):
    # waitress reads the proxy's headers, so Django and allauth see the client's own scheme and address.
    CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Plotly needs style attributes, an empty <style> element that it fills by script, and blob: images.
_EMPTY_STRING_HASH = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
# As it loads it also adds a style sheet for maps. We draw none: a stale hash here only logs an error.
_PLOTLY_MAP_STYLES_HASHES = (
    "'sha256-ji27qzEtxXZW+7dun6UwjHXJ18e6WAin1VvNtkzIE/o='",  # 7.2
    "'sha256-+T/hjl2XrgJTzSRmeB5fsPRFBPiVBrjXputZE8EKXwg='",  # 7.3
)
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF, _EMPTY_STRING_HASH, *_PLOTLY_MAP_STYLES_HASHES],
        "style-src-attr": [UNSAFE_INLINE],
    },
}

# Signing in

AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    # allauth admits neither of two stored names that differ only by case. This admits each as it is spelt.
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
ACCOUNT_ADAPTER = "landledger.sign_in.AccountAdapter"
ACCOUNT_CHANGE_EMAIL = ACCOUNT_REAUTHENTICATION_REQUIRED = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Landledger] "
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"reset_password": "landledger.reset_by_mail.ConfirmedAddressForm"}
ACCOUNT_LOGIN_METHODS = {"username"}
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "landledger.users.reset_tokens.ResetTokens"
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["username*", "password1*", "password2*"]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 60 * 60  # also the life of a sign-in link
SESSION_COOKIE_NAME = "landledger_session"

_MAIL_EXAMPLE = "smtp+tls://USER:PASSWORD@HOST:587"
if _mail_url := service_url("LANDLEDGER_MAIL_URL", {"smtp", "smtp+tls", "smtp+ssl"}, _MAIL_EXAMPLE):
    DEFAULT_FROM_EMAIL = text("LANDLEDGER_MAIL_FROM")
    if not unquote(urlsplit(_mail_url).netloc.rpartition("@")[0]).isascii():  # smtplib sends no other
        raise ImproperlyConfigured("The user and password in LANDLEDGER_MAIL_URL must be ASCII.")
    if not (PUBLIC_URL and DEFAULT_FROM_EMAIL):
        raise ImproperlyConfigured(
            "With LANDLEDGER_MAIL_URL, also set LANDLEDGER_MAIL_FROM and LANDLEDGER_URL."
        )
    vars().update(env.email_url_config(_mail_url), EMAIL_TIMEOUT=15)

_mfa = text("LANDLEDGER_MFA").lower() or "off"
if _mfa not in {"on", "off"}:
    raise ImproperlyConfigured("LANDLEDGER_MFA must be on or off.")
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "Landledger"
MFA_TOTP_TOLERANCE = 1  # steps of 30 s, for the clock of a server that is offline

SOCIALACCOUNT_ADAPTER = "landledger.single_sign_on.ProviderAdapter"
_oidc_name = ""
if _oidc_url := text("LANDLEDGER_OIDC_URL"):
    _oidc, _client = urlsplit(_oidc_url), text("LANDLEDGER_OIDC_CLIENT_ID")
    if _oidc.scheme != "https" and (_oidc.scheme, _oidc.hostname) != ("http", "127.0.0.1"):
        raise ImproperlyConfigured(
            "LANDLEDGER_OIDC_URL must be the provider's issuer, starting with https://."
        )
    if not _client:
        raise ImproperlyConfigured("With LANDLEDGER_OIDC_URL, also set LANDLEDGER_OIDC_CLIENT_ID.")
    _oidc_name = text("LANDLEDGER_OIDC_NAME") or _oidc.netloc
    _provider = {
        "provider_id": "sso",
        "name": _oidc_name,
        "client_id": _client,
        "secret": text("LANDLEDGER_OIDC_SECRET"),
        "settings": {"server_url": _oidc_url.rstrip("/"), "oauth_pkce_enabled": True},
    }
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}
    # Browsers hold a form's redirects to this rule too, and a provider may pass people on to other hosts.
    CONTENT_SECURITY_POLICY["DIRECTIVES"]["form-action"] += ["https:", f"{_oidc.scheme}://{_oidc.netloc}"]

SIGN_IN_FEATURES = {"mail": bool(_mail_url), "mfa": _mfa == "on", "oidc": _oidc_name}

# The API

_api_rate = text("LANDLEDGER_API_RATE", "3000")
if not _api_rate.isdecimal():
    raise ImproperlyConfigured(
        "LANDLEDGER_API_RATE must be a number of requests a minute, or 0 for no limit."
    )
API_RATE = int(_api_rate)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "landledger.keys.policy.KeyAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["landledger.keys.policy.RateLimit"],
    "EXCEPTION_HANDLER": "inventory.api.errors.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {"TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "Landledger API",
    "DESCRIPTION": gettext_lazy(
        "Send `Authorization: Token KEY` with each request. Create a key at /accounts/keys/."
    ),
    "VERSION": __version__,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "SplicingMethod": "inventory.splicing.api.METHOD_NAMES",
        "Role": "inventory.api.countries.ROLES",
        "JobStatus": "inventory.api.jobs.STATUSES",
        "SubmissionStatus": "inventory.api.submissions.STATUSES",
    },
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

# Static files come straight from the packages that hold them: there is no collectstatic step.

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static", ("plotly", _package_folder("plotly") / "package_data")]
WHITENOISE_AUTOREFRESH = _IN_CHECKOUT
WHITENOISE_MAX_AGE = 0  # names carry no hash, so a browser asks whether its copy is still current
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English")]
TIME_ZONE = text("LANDLEDGER_TIME_ZONE", "UTC")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, OSError, ValueError):
    raise ImproperlyConfigured("LANDLEDGER_TIME_ZONE must name a time zone, such as Europe/Rome.") from None

_LOG_LEVEL = text("LANDLEDGER_LOG_LEVEL", "WARNING").upper()
if _LOG_LEVEL not in {"DEBUG", "INFO", "WARNING", "ERROR"}:
    raise ImproperlyConfigured("LANDLEDGER_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR.")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": _LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
