# One node on SQLite. It reads its keys from keys.txt beside this file.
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
