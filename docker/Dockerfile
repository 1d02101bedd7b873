# From the repository's root: docker build -f docker/Dockerfile -t tilewright .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --locked --release

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 tilewright \
    && install --directory --owner tilewright /data
COPY --from=build /source/target/release/tilewright /usr/local/bin/
USER tilewright
WORKDIR /data
VOLUME /data
ENV TILEWRIGHT_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["tilewright"]
CMD ["serve"]
