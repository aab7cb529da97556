# Live service. See docs/operations.md.
services:
  dirigent:
    build: .
    command: ["--crossings-by-hand"]
    environment:
      DATABASE_URL: postgres://dirigent@postgres/dirigent
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, for example in .env}
      DIRIGENT_ADMIN_PASSWORD: ${DIRIGENT_ADMIN_PASSWORD:-}
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: dirigent
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, for example in .env}
    volumes:
      - journal:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the cluster is first being made, it answers on its socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=dirigent"]
      interval: 5s
      timeout: 3s
      retries: 12
    restart: unless-stopped

volumes:
  journal:
