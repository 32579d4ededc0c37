services:
  bot:
    build: .
    restart: unless-stopped
    env_file: .env
    environment:
      OUTING_DB: /data/fair-outing.db
      OUTING_WEBHOOK_LISTEN: 0.0.0.0:8080
    volumes:
      - data:/data
    # For webhook mode, behind a proxy that adds HTTPS:
    # ports:
    #   - 127.0.0.1:8080:8080

volumes:
  data:
