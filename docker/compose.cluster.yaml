# PostgreSQL, an API node and three workers. It needs keys.txt beside this file, and a
# POSTGRES_PASSWORD of letters and digits.
# If version 0.1.0 ran from this file, read "Containers" in docs/running.md first, so that its volume is kept.
name: tilewright-cluster

x-node: &node
  build: {context: .., dockerfile: docker/Dockerfile}
  depends_on:
    postgres: {condition: service_healthy}
  restart: unless-stopped

x-database: &database
  TILEWRIGHT_DATABASE: postgres://tilewright:${POSTGRES_PASSWORD:?}@postgres/tilewright

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: tilewright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "tilewright"]
      interval: 3s
      retries: 20
    restart: unless-stopped

  api:
    <<: *node
    command: ["serve", "--workers", "0", "--api-keys", "/run/secrets/keys"]
    environment: *database
    secrets: [keys]
    ports: ["8080:8080"]

  worker:
    <<: *node
    command: ["worker"]
    environment: *database
    deploy: {replicas: 3}

secrets:
  keys: {file: keys.txt}

volumes:
  database:
