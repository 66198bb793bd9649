# A shared installation behind your own TLS proxy. docs/production.md says what to put in .env.

x-landledger: &landledger
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgresql://landledger@postgres:5432/landledger
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    LANDLEDGER_SECRET_KEY: ${LANDLEDGER_SECRET_KEY:?Set LANDLEDGER_SECRET_KEY in .env}
    LANDLEDGER_URL: ${LANDLEDGER_URL:?Set LANDLEDGER_URL in .env to the https address that people use}
    # Any sender is believed, since the port is open to this host alone and Docker chooses the addresses.
    LANDLEDGER_TRUSTED_PROXY: ${LANDLEDGER_TRUSTED_PROXY:-*}
    LANDLEDGER_PROXY_COUNT: ${LANDLEDGER_PROXY_COUNT:-}
    LANDLEDGER_JOB_LEASE: ${LANDLEDGER_JOB_LEASE:-}
    LANDLEDGER_JOB_TIME_LIMIT: ${LANDLEDGER_JOB_TIME_LIMIT:-}
    LANDLEDGER_TIME_ZONE: ${LANDLEDGER_TIME_ZONE:-UTC}
    LANDLEDGER_LOG_LEVEL: ${LANDLEDGER_LOG_LEVEL:-WARNING}
    LANDLEDGER_ALLOWED_HOSTS: ${LANDLEDGER_ALLOWED_HOSTS:-}
    LANDLEDGER_LIMIT_SCALE: ${LANDLEDGER_LIMIT_SCALE:-}
    LANDLEDGER_API_RATE: ${LANDLEDGER_API_RATE:-}
    LANDLEDGER_MAIL_URL: ${LANDLEDGER_MAIL_URL:-}
    LANDLEDGER_MAIL_FROM: ${LANDLEDGER_MAIL_FROM:-}
    LANDLEDGER_MFA: ${LANDLEDGER_MFA:-}
    LANDLEDGER_OIDC_URL: ${LANDLEDGER_OIDC_URL:-}
    LANDLEDGER_OIDC_CLIENT_ID: ${LANDLEDGER_OIDC_CLIENT_ID:-}
    LANDLEDGER_OIDC_SECRET: ${LANDLEDGER_OIDC_SECRET:-}
    LANDLEDGER_OIDC_NAME: ${LANDLEDGER_OIDC_NAME:-}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  web:
    <<: *landledger
    command: [landledger, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:${LANDLEDGER_PORT:-8000}:8000"]
    volumes: ["data:/data"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000);
          c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)
      interval: 15s
      timeout: 10s
      start_period: 2m

  worker:
    <<: *landledger
    command: [landledger, worker, --alive-file, /tmp/alive]
    healthcheck:
      test: [CMD-SHELL, "find /tmp/alive -mmin -1 | grep -q ."]
      interval: 15s
      timeout: 10s
      start_period: 2m

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: landledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, landledger]
      interval: 5s
      retries: 20

  # It keeps nothing: jobs wait in the database.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

volumes:
  data:
  database:
