FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system dirigent
COPY --from=build /source/target/release/dirigent /usr/local/bin/
USER dirigent
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
# The image has no Postgres of its own: set DATABASE_URL.
ENTRYPOINT ["dirigent", "serve", "--listen", "0.0.0.0:8080"]
