# Keelplan on PostgreSQL and Redis. docs/deploying.md says how to start it.
name: keelplan

# Docker would keep every line for ever.
x-logging: &logging
  driver: local

x-keelplan: &keelplan
  build: .
  init: true
  restart: unless-stopped
  logging: *logging
  stop_grace_period: 15s
  env_file:
    - path: .env
      required: false
  environment:
    KEELPLAN_DATABASE_URL: postgresql://keelplan@postgres/keelplan
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in a file named .env}
    KEELPLAN_BROKER_URL: redis://redis:6379/0
    KEELPLAN_LOG_FORMAT: ${KEELPLAN_LOG_FORMAT:-json}
    KEELPLAN_PULSE_FILE: /tmp/pulse
  volumes:
    - home:/var/lib/keelplan
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-pulse: &pulse
  test: ["CMD-SHELL", 'find "$$KEELPLAN_PULSE_FILE" -mmin -2 | grep -q .']
  interval: 15s
  start_period: 60s

services:
  web:
    <<: *keelplan
    command: ["keelplan", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "${KEELPLAN_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); assert c.getresponse().status == 200"
      interval: 15s
      start_period: 60s

  worker:
    <<: *keelplan
    command: ["keelplan", "worker"]
    healthcheck: *pulse

  scheduler:
    <<: *keelplan
    command: ["keelplan", "scheduler"]
    healthcheck: *pulse

  postgres:
    image: postgres:17
    restart: unless-stopped
    logging: *logging
    environment:
      POSTGRES_USER: keelplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in a file named .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "keelplan"]
      interval: 5s
      start_period: 30s

  # It only wakes the workers, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    logging: *logging
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  database:
  home:
