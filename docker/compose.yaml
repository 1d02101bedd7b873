# One node on SQLite. It reads its keys from keys.txt beside this file.
# If version 0.1.0 ran from this file, read "Containers" in docs/running.md first, so that its volume is kept.
name: tilewright

services:
  tilewright:
    build: {context: .., dockerfile: docker/Dockerfile}
    environment:
      TILEWRIGHT_API_KEYS: /run/secrets/keys
    secrets: [keys]
    ports: ["8080:8080"]
    volumes: ["data:/data"]
    restart: unless-stopped

secrets:
  keys: {file: keys.txt}

volumes:
  data:
