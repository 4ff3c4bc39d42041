# Settings come from the file .env beside this one; see docs/operators/operations.md.

x-settings: &settings
  LIMNOPULSE_DATABASE_URL: postgresql://limnopulse:${POSTGRES_PASSWORD}@postgres:5432/limnopulse
  LIMNOPULSE_REDIS_URL: redis://redis:6379/0
  LIMNOPULSE_PULSE_FILE: pulse
  LIMNOPULSE_LOG_FORMAT: ${LIMNOPULSE_LOG_FORMAT:-json}
  LIMNOPULSE_LOG_LEVEL: ${LIMNOPULSE_LOG_LEVEL:-info}
  # An empty value leaves the default.
  LIMNOPULSE_WEATHER: ${LIMNOPULSE_WEATHER:-}
  LIMNOPULSE_CDS_KEY: ${LIMNOPULSE_CDS_KEY:-}
  LIMNOPULSE_CDS_URL: ${LIMNOPULSE_CDS_URL:-}
  LIMNOPULSE_OPEN_METEO_URL: ${LIMNOPULSE_OPEN_METEO_URL:-}
  LIMNOPULSE_OPEN_METEO_KEY: ${LIMNOPULSE_OPEN_METEO_KEY:-}
  LIMNOPULSE_SMTP_HOST: ${LIMNOPULSE_SMTP_HOST:-}
  LIMNOPULSE_SMTP_PORT: ${LIMNOPULSE_SMTP_PORT:-}
  LIMNOPULSE_SMTP_SECURITY: ${LIMNOPULSE_SMTP_SECURITY:-}
  LIMNOPULSE_SMTP_FROM: ${LIMNOPULSE_SMTP_FROM:-}
  LIMNOPULSE_SMTP_USER: ${LIMNOPULSE_SMTP_USER:-}
  LIMNOPULSE_SMTP_PASSWORD: ${LIMNOPULSE_SMTP_PASSWORD:-}
  LIMNOPULSE_WEBHOOK_ALLOW: ${LIMNOPULSE_WEBHOOK_ALLOW:-}
  LIMNOPULSE_REQUESTS_PER_MINUTE: ${LIMNOPULSE_REQUESTS_PER_MINUTE:-}
  LIMNOPULSE_TRUSTED_PROXIES: ${LIMNOPULSE_TRUSTED_PROXIES:-}

x-logging: &logging
  driver: local

x-part: &part
  build: .
  restart: unless-stopped
  init: true
  logging: *logging
  environment: *settings
  volumes:
    - compiled:/var/cache/limnopulse
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-pulse: &pulse
  test: ["CMD-SHELL", "find pulse -mmin -1 | grep -q ."]
  interval: 15s
  start_period: 5m

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    logging: *logging
    shm_size: 256mb
    environment:
      POSTGRES_USER: limnopulse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, in letters and digits}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "limnopulse"]
      interval: 5s
      retries: 12

  # Holds only wake-up calls, so it needs no volume.
  redis:
    image: redis:8
    restart: unless-stopped
    logging: *logging
    command: ["redis-server", "--port", "6379", "--save", "", "--maxmemory-policy", "noeviction"]
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s

  migrate:
    <<: *part
    command: ["limnopulse", "run", "migrate"]
    restart: "no"
    environment:
      <<: *settings
      LIMNOPULSE_ADMIN_TOKEN: ${LIMNOPULSE_ADMIN_TOKEN:?set LIMNOPULSE_ADMIN_TOKEN}
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy

  api:
    <<: *part
    command: ["limnopulse", "run", "api", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')
      interval: 15s
      start_period: 1m

  worker:
    <<: *part
    command: ["limnopulse", "run", "worker", "--processes", "${WORKER_PROCESSES:-2}"]
    deploy:
      replicas: ${WORKERS:-2}
    healthcheck: *pulse

  # Celery's beat. One is enough, and a second does no harm.
  schedule:
    <<: *part
    command: ["limnopulse", "run", "schedule"]
    healthcheck: *pulse

volumes:
  postgres:
  compiled:
