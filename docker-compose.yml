services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: limnopulse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, in letters and digits}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "limnopulse"]
      interval: 5s
      retries: 12

  # Holds only wake-up calls, so it needs no volume.
  redis:
    image: redis:8
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--maxmemory-policy", "noeviction"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  limnopulse:
    build: .
    restart: unless-stopped
    init: true
    environment:
      LIMNOPULSE_DATABASE_URL: postgresql://limnopulse:${POSTGRES_PASSWORD}@postgres/limnopulse
      LIMNOPULSE_REDIS_URL: redis://redis:6379/0
      LIMNOPULSE_ADMIN_TOKEN: ${LIMNOPULSE_ADMIN_TOKEN:?set LIMNOPULSE_ADMIN_TOKEN}
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy

volumes:
  postgres:
